//! Moodle's and Canvas's files, and bundles run in a mock of their platform's folders.

use crate::grading::{Folder, PARTLY, RIGHT, SHEET, assert_has, scores, zipped};

fn moodle() -> Folder {
    let folder = Folder::with_sheet(SHEET);
    let online = "<!DOCTYPE html><html><body><h3>first</h3><p dir=\"ltr\">int</p>\n\
        <p>#&nbsp;second<br>&#34;&lt;b&gt;&quot;</p></body></html>";
    folder.write(
        "moodle.zip",
        zipped(&[
            ("Ada Lovelace_11_assignsubmission_file/my_answers.txt", RIGHT),
            ("Zoé d_Arc_12_assignsubmission_file_/a.txt", PARTLY),
            ("Bob Roy_13_assignsubmission_file_b.txt", "# second\n3"),
            ("Cy Wu_14_assignsubmission_onlinetext/onlinetext.html", online),
            ("Dee Li_15_assignsubmission_file/scan.pdf", "%PDF-"),
        ]),
    );
    folder
}

#[test]
fn moodle_archives() {
    let students = moodle().students("moodle.zip");
    assert_eq!(scores(&students), "11=3 12=2 13=1 14=2 15=0");
    assert_eq!(students[1]["name"], "Zoé d_Arc");
    assert_eq!(students[3]["questions"][1]["feedback"][0]["kind"], "mismatch");
}

#[test]
fn moodle_worksheets_keep_the_rest() {
    let folder = moodle();
    let header = "\u{feff}Identifier,Full name,Grade,Maximum Grade,Feedback comments\n";
    let others = "Participant 15,Dee Li,,3.00,See me\nParticipant 16,\"Eve, Jr\",1.00,3.00,Kept\n";
    folder.write("en.csv", format!("{header}Participant 11,Ada Lovelace,,3.00,\n{others}"));
    let ran = folder.run("grade sheet.toml moodle.zip --gradebook en.csv");
    assert_eq!(
        ran.out,
        format!(
            "{header}Participant 11,Ada Lovelace,3,3.00,first: 2 / 2<br>second: 1 / 1\n{others}"
        )
    );
    assert_has(&ran.err, "no row for 12");
    assert_has(&ran.err, "15 is left as it was");

    let french = "Identifiant;Nom complet;Note;Note maximale;Feedback par commentaires\r\nParticipant12;Zoé d'Arc;;20,00;\r\n";
    folder.write("fr.csv", french.chars().map(|c| c as u8).collect::<Vec<_>>());
    let ran = folder.run("grade sheet.toml moodle.zip --gradebook fr.csv --feedback none");
    assert_has(ran.out, "Participant12;Zoé d'Arc;13.33;20,00;first: 2 / 2<br>second: 0 / 1\n");
    assert_has(ran.err, "scaled from 3 to the gradebook's 20");
}

#[test]
fn canvas() {
    let folder = Folder::with_sheet(SHEET);
    folder.write(
        "canvas.zip",
        zipped(&[
            ("lovelaceada_501_9001_my_work.txt", RIGHT),
            ("roybob_LATE_502_9002_answers-1.txt", PARTLY),
        ]),
    );
    assert_has(&folder.students("canvas.zip")[1]["notices"], "late");
    let book = |[a, b, c, d]: [&str; 4]| {
        format!(
            "Student,ID,SIS User ID,SIS Login ID,Section,Essay (7),Quiz (8),Current Score\n\
             \x20   Points Possible,,,,,30.00,3.00,(read only)\n\
             \"Lovelace, Ada\",501,s1,ada,A,{a},{b},90\n\"Roy, Bob\",502,s2,bob,A,{c},{d},50\n"
        )
    };
    folder.write("book.csv", book(["9", "", "5", ""]));
    let filled = |more: &str| {
        folder.run(&format!("grade sheet.toml canvas.zip --gradebook book.csv {more}"))
    };
    assert_eq!(filled("").out, book(["9", "3", "5", "2"]));
    assert_eq!(filled("--column essay").out, book(["30", "", "20", ""]));
    assert_has(filled("--column exam").err, "which column");
}

#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
mod bundles {
    use std::fs::{self, File};
    use std::process::Command;

    use serde_json::{Value, json};

    use super::*;

    const KEY: &str = "[[question]]\nid = 'sum'\nkind = 'value'\n\
        [[student]]\nid = 'ada'\nquestion.sum.term = '1 + 1'\n\
        [[student]]\nid = 'bob'\nquestion.sum.term = '2 + 2'\n";

    fn unpacked(sheet: &str, options: &str, place: &str) -> Folder {
        let folder = Folder::with_sheet(sheet);
        let ran = folder.run(&format!("bundle sheet.toml {options} -o bundle.zip"));
        assert_eq!(ran.code, 0, "{}", ran.err);
        let mut archive =
            zip::ZipArchive::new(File::open(folder.path().join("bundle.zip")).unwrap()).unwrap();
        archive.extract(folder.path().join(place)).unwrap();
        fs::remove_file(folder.path().join("sheet.toml")).unwrap();
        folder
    }

    fn start(folder: &Folder, script: &str) {
        let mut shell = Command::new("/bin/sh");
        let ran = shell.arg(folder.path().join(script)).current_dir("/").output().unwrap();
        assert!(ran.status.success(), "{}", String::from_utf8_lossy(&ran.stderr));
    }

    fn results(folder: &Folder, script: &str) -> Value {
        start(folder, script);
        serde_json::from_str(&folder.read("results/results.json")).unwrap()
    }

    #[test]
    fn gradescope() {
        let folder = unpacked(KEY, "--platform gradescope", "source");
        start(&folder, "source/setup.sh");
        folder.write("run_autograder", folder.read("source/run_autograder"));
        assert_has(&results(&folder, "run_autograder")["output"], "no file was handed in");

        let user = json!({ "users": [{ "email": "bob@example.org", "id": 7, "name": "Bob" }] });
        folder.write("submission_metadata.json", user.to_string());
        folder.write("submission/work.txt", "# sum\n4");
        let test = json!({
            "name": "sum", "score": 1, "max_score": 1, "status": "passed",
            "output": "", "output_format": "text", "visibility": "visible",
        });
        let expected =
            json!({ "score": 1, "output": "", "output_format": "text", "tests": [test] });
        assert_eq!(results(&folder, "run_autograder"), expected);

        folder.write("submission/work.txt", "id: ada\n# sum\n2");
        let copied = results(&folder, "source/run_autograder");
        assert_eq!(copied["score"], 0);
        assert_has(&copied["output"], "the file says `id: ada`");
        assert!(!copied.to_string().contains('4'));

        folder.write("source/sheet.toml", "broken");
        assert_has(&results(&folder, "run_autograder")["output"], "The autograder failed");
    }

    #[test]
    fn gradescope_hides_marks_under_syntax() {
        let folder = Folder::with_sheet(SHEET);
        folder.write("ada.txt", PARTLY);
        let ran = folder.run("grade sheet.toml ada.txt --platform gradescope --feedback syntax");
        let results: Value = serde_json::from_str(&ran.out).unwrap();
        assert_eq!(results["output"], "Every answer can be read.");
        assert!(
            results["tests"]
                .as_array()
                .unwrap()
                .iter()
                .all(|it| it["visibility"] == "after_published")
        );
    }

    #[test]
    fn prairielearn() {
        let folder = unpacked(KEY, "--platform prairielearn", "");
        let papers: Value = serde_json::from_str(&folder.read("papers.json")).unwrap();
        assert_has(&papers[1]["questions"], "2 + 2");
        folder.write("data/data.json", r#"{ "variant_seed": 1235 }"#);
        folder.write("student/answers.txt", "# sum\n\n");
        let blank = json!({ "gradable": false, "format_errors": ["sum: there is no answer"] });
        assert_eq!(results(&folder, "tests/run.sh"), blank);
        for (answer, score) in [("4", 1.0), ("2", 0.0)] {
            folder.write("student/answers.txt", format!("# sum\n{answer}"));
            let results = results(&folder, "tests/run.sh");
            assert_eq!(
                (results["score"].as_f64(), results["tests"][0]["points"].as_f64()),
                (Some(score), Some(score))
            );
        }
    }

    #[test]
    fn the_binary_should_be_static() {
        let folder = Folder::with_sheet(SHEET);
        // An ELF header for x86-64, and one segment: 1 is code to load, and 3 names a dynamic linker.
        let program = |segment: u8| {
            let mut bytes = [b"\x7fELF\x02\x01".as_slice(), &[0; 114]].concat();
            (bytes[18], bytes[32], bytes[54], bytes[56], bytes[64]) = (62, 64, 56, 1, segment);
            bytes
        };
        for (binary, code, message) in [
            (program(1), 0, ""),
            (program(3), 0, "is not static"),
            (b"MZ".to_vec(), 2, "not a program for Linux"),
        ] {
            folder.write("hence", binary);
            let ran = folder.run("bundle sheet.toml --platform gradescope --binary hence -o a.zip");
            assert_eq!((ran.code, ran.err.is_empty()), (code, message.is_empty()));
            assert_has(ran.err, message);
        }
    }
}
