//! Folders, archives, keys and reports.

use super::{Folder, PARTLY, RIGHT, SHEET, assert_has, scores, zipped};

pub const KEY: &str = r#"
[[question]]
id = "sum"
kind = "value"
[[student]]
id = "ada"
name = "Ada Lovelace"
question.sum.term = "1 + 1"
[[student]]
id = "bob"
name = "Bob Müller"
question.sum.term = "2 + 2"
"#;

#[test]
fn a_student_is_named_by_a_file_or_by_its_folder() {
    let folder = Folder::with_sheet(SHEET);
    for name in [
        "ada.txt",
        "group/bob.md",
        "group/cy.txt",
        "dee/answers.txt",
        "eve/tp1.txt",
        "fay/tp1.txt",
        ".hidden",
    ] {
        folder.write(&format!("class/{name}"), RIGHT);
    }
    folder
        .write("class/gus.zip", zipped(&[("answers.txt", PARTLY), ("__MACOSX/._answers.txt", "")]));
    assert_eq!(scores(&folder.students("class")), "ada=3 bob=3 cy=3 dee=3 eve=3 fay=3 gus=2");
    assert_eq!(scores(&folder.students("class/dee/answers.txt")), "answers=3");
}

#[test]
fn every_file_is_in_the_report() {
    let folder = Folder::with_sheet(SHEET);
    folder.write("one/ada.txt", RIGHT);
    folder.write("two/ada.txt", "# first\nbool");
    folder.write("one/bob.pdf", "%PDF-1.4");
    folder.write("one/cy.docx", zipped(&[("word/document.xml", "")]));
    folder.write("one/dee.txt", [0, 1, 2, 255, 3, 4, 5, 6, 7]);
    folder.write("one/eve.zip", "not a zip");
    folder.write("one/fay.txt", "# first\nint");
    folder.write("two/fay.txt", "# second\n3");
    let students = folder.students("one two");
    assert_eq!(scores(&students), "ada=3 bob=0 cy=0 dee=0 eve=0 fay=3");
    let reasons = [
        "two/ada.txt is a duplicate of one/ada.txt",
        "a PDF",
        "word processor",
        "not a text file",
        "zip",
        "counts only for `first`",
    ];
    students
        .iter()
        .zip(reasons)
        .for_each(|(student, reason)| assert_has(&student["notices"], reason));
    assert_eq!(students[1]["status"], "unreadable");
}

#[test]
fn an_archive_names_no_path_and_expands_within_limits() {
    let folder = Folder::with_sheet(SHEET);
    let (large, huge) = (" ".repeat(1 << 20), " ".repeat(3 << 20));
    let mut files = vec![("../../ada.txt", RIGHT), ("/bob.txt", RIGHT), ("huge.txt", &huge)];
    files.extend(
        ["l1.txt", "l2.txt", "l3.txt", "l4.txt", "l5.txt"].map(|name| (name, large.as_str())),
    );
    folder.write("in/class.zip", zipped(&files));
    let students = folder.students("in/class.zip --feedback-dir in/out");
    assert!(scores(&students).starts_with("ada=3 bob=3 huge=0"));
    assert_has(&students[2]["notices"], "larger than the limit of 1 MiB");
    assert_has(&students[7]["notices"], "expands beyond the limit");
    assert_has(folder.read("in/out/ada.txt"), "3 / 3");
    assert!(!folder.path().join("ada.txt").exists());
}

#[test]
fn an_archive_that_understates_a_size_is_not_believed() {
    let mut archive = zipped(&[("ada.txt", " ".repeat(100_000))]);
    let size = 100_000u32.to_le_bytes();
    while let Some(at) = archive.windows(4).position(|it| it == size) {
        archive[at..at + 4].copy_from_slice(&10u32.to_le_bytes());
    }
    let folder = Folder::with_sheet(SHEET);
    folder.write("class.zip", archive);
    assert_has(&folder.students("class.zip")[0]["notices"], "cannot be taken from its archive");
}

#[test]
fn each_student_is_marked_against_their_own_paper() {
    let folder = Folder::with_sheet(KEY);
    folder.write("exam/ada/answers.txt", "id: ada\n# sum\n2");
    folder.write("exam/bob/answers.txt", "id: bob\n# sum\n");
    folder.write("exam/bob/solution.txt", "id: bob\n# sum\n4");
    folder.write("exam/bob/paper.pdf", "%PDF-");
    folder.write("papers.pdf", "%PDF-");
    folder.write("exam/cy.txt", "# sum\n2");
    let students = folder.students(".");
    assert_eq!(scores(&students), "ada=1 bob=0 cy=0");
    assert_eq!(
        (&students[0]["name"], &students[2]["status"]),
        (&"Ada Lovelace".into(), &"no-paper".into())
    );
    assert_eq!(scores(&folder.students("exam/bob/solution.txt")), "bob=1");
    folder.write("answers.txt", "ID : Bob\n# sum\n4");
    assert_eq!(scores(&folder.students("answers.txt")), "bob=1");
}

#[test]
fn a_copied_file_has_a_notice_and_not_the_marks() {
    let folder = Folder::with_sheet(KEY);
    let answers = "id: ada\n# sum\n2";
    folder.write(
        "moodle.zip",
        zipped(&[
            ("Lovelace Ada_71_assignsubmission_file/answers.txt", answers),
            ("Bob Muller_72_assignsubmission_file/answers.txt", answers),
        ]),
    );
    let students = folder.students("moodle.zip");
    assert_eq!(scores(&students), "71=1 72=0");
    assert_eq!(students[0]["notices"].to_string(), "[]");
    assert_has(
        &students[1]["notices"],
        "the file says `id: ada`, but it comes from Bob Muller (72)",
    );
}

#[test]
fn the_summary_counts_mistakes() {
    let folder = Folder::with_sheet(SHEET);
    folder.each([RIGHT, PARTLY, PARTLY, "# second\n1 + 2"]);
    let out = folder.run("grade sheet.toml class --width 120").out;
    for part in [
        "1.5 / 2",
        "0.25 / 1",
        "no answer, 1 student",
        "mismatch, 2 students: expected `3`, found `4`",
        "unfinished, 1 student",
    ] {
        assert_has(&out, part);
    }
    assert_eq!(folder.run("grade sheet.toml class -q").out, "0 3 / 3\n1 2 / 3\n2 2 / 3\n3 0 / 3\n");
}

#[test]
fn what_students_write_stays_text() {
    let folder = Folder::with_sheet(SHEET);
    let answers = "# first\nint\n# <script>x\n# second\n\"<script>\"";
    folder.write("class.zip", zipped(&[("=SUM(A1),x.txt", RIGHT), ("<script>.txt", answers)]));
    let csv = folder.run("grade sheet.toml class.zip -f csv").out;
    assert!(csv.starts_with("id,name,score,max,first,second,status,notices\n"));
    assert_has(csv, "\"'=SUM(A1),x\",,3,3,2,1,graded,\n");
    let table = folder
        .run("grade sheet.toml class.zip -f html --feedback-dir out --feedback-format html")
        .out;
    let clean = folder.read("out/__SUM_A1__x.html").matches("<script").count();
    for page in [table, folder.read("out/__script_.html")] {
        assert_has(&page, "&#60;script");
        assert_eq!(page.matches("<script").count(), clean);
    }
}

#[test]
fn feedback_never_replaces_a_submission() {
    let folder = Folder::with_sheet(SHEET);
    folder.write("class/ada.txt", RIGHT);
    assert_eq!(folder.run("grade sheet.toml class --feedback-dir class").code, 2);
    assert_eq!(folder.read("class/ada.txt"), RIGHT);
    for _ in 0..2 {
        assert_eq!(scores(&folder.students("class --feedback-dir class/feedback")), "ada=3");
    }
}
