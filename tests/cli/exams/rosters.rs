//! Lists of students.

use super::{Desk, PICKS};

#[test]
fn rosters_are_read_as_spreadsheets_and_platforms_save_them() {
    let canvas = "Student,ID,SIS User ID,SIS Login ID,Section,Quiz (7)\n    Points Possible,,,,,5\n\"Noé, Zoé\",42,s9,zoe,A,\n";
    let rosters: [(&[u8], &str); 12] = [
        ("\u{feff}Name;ID\r\nZoé Noé;42\r\n;\r\n".as_bytes(), "Zoé Noé"),
        (b"id\tname\n42\tZo\xe9 No\xe9\n", "Zoé Noé"),
        ("Identifiant,Nom complet,Note\nParticipant42,Zoé Noé,\n".as_bytes(), "Zoé Noé"),
        (
            "First name,Last name,ID number,Email address\nZoé,Noé,42,z@x.org\n".as_bytes(),
            "Zoé Noé",
        ),
        ("NOM;Prénom;Numéro étudiant\nNoé;Zoé;42\n".as_bytes(), "Zoé Noé"),
        ("N° étudiant;Nom;Prénom;Courriel\n42;Noé;Zoé;z@x.org\n".as_bytes(), "Zoé Noé"),
        (canvas.as_bytes(), "Noé, Zoé"),
        (b"Student,ID,Section\n\"Noe, Zoe\",42,A\n\"Student, Test\",43,A\n", "Noe, Zoe"),
        ("```csv\nid,name\n42,Zoé Noé\n```\n".as_bytes(), "Zoé Noé"),
        ("Sémantique, L3, groupe 2\n\nid;nom\n42;Zoé Noé\n".as_bytes(), "Zoé Noé"),
        ("Course,Types,\nID,INF301,\n,,\nid,name,group\n42,Zoé Noé,A\n".as_bytes(), "Zoé Noé"),
        ("id,name,contact\n42,Zoé Noé,email\n".as_bytes(), "Zoé Noé"),
    ];
    for (roster, name) in rosters {
        let desk = Desk::with(PICKS);
        desk.write("roster.csv", roster);
        desk.exam("--students roster.csv -o out");
        assert_eq!(desk.list("out"), ["42", "key.toml", "papers.typ"]);
        assert!(desk.read("out/42/answers.txt").starts_with(&format!("id: 42\nname: {name}\n")));
    }
}

#[test]
fn faulty_rosters_are_refused() {
    for (roster, expected) in [
        ("who,name\n1,Ada\n", "no column `id`"),
        ("id,name\n", "no student"),
        ("id,name\n1,Ada\n,Alan\n", "roster.csv:3"),
        ("ID number,name,email\n1,Ada,a@x.org\n,Alan,b@x.org\n", "column `ID number`"),
        ("id;name\n2,1E+11;Ada\n", "rounded"),
        ("id,name\n1,Ada\n1,Alan\n", "two students have the id `1`"),
        ("id,name\nada,Ada\nAda,Alan\n", "share a folder"),
    ] {
        let desk = Desk::with(PICKS);
        desk.write("roster.csv", roster);
        let error = desk.refusal("--students roster.csv");
        assert!(error.contains(expected), "{error}");
    }
}

#[test]
fn an_id_never_leaves_its_folder() {
    let desk = Desk::with(PICKS);
    desk.write("roster.csv", "id\n../up\n/root\n..\nkey.toml\na\\b\n");
    desk.exam("--students roster.csv -o out");
    assert_eq!(desk.list("."), ["out", "roster.csv", "sheet.toml"]);
    assert_eq!(
        desk.list("out"),
        ["_._up", "__", "_key.toml", "_root", "a_b", "key.toml", "papers.typ"]
    );
    assert_eq!(desk.score("out/key.toml", "out/_._up/solution.txt"), 2.0);
}

#[test]
fn a_name_that_the_fonts_lack_gets_a_warning() {
    let desk = Desk::with(&PICKS.replace("pick = [\"1 + 1\", \"2 + 2\"]", "generate = {}"));
    desk.write("roster.csv", "id,name\n1,伟 王\n2,Ștefan Nguyễn\n");
    let formats = ["latex"].into_iter().chain(cfg!(feature = "pdf").then_some("typst"));
    for format in formats {
        let said =
            desk.run(&format!("exam sheet.toml --students roster.csv -f {format} -o {format}")).err;
        assert!(said.contains("lack letters of `伟 王`") && !said.contains("Nguy"), "{said}");
    }
}
