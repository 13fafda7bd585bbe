//! Rosters, in other code pages and damaged.

use std::collections::BTreeSet;
use std::path::{Component, Path};

use encoding_rs::{
    BIG5, EUC_KR, GBK, MACINTOSH, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252,
};

use super::core::support::Dice;
use super::fuzz::{damaged, rounds, survives};
use crate::course::exam::roster;

#[test]
fn a_name_is_read_right_or_refused() {
    for (encoding, name) in [
        (GBK, "张伟"),
        (BIG5, "陳小明"),
        (SHIFT_JIS, "山田 太郎"),
        (EUC_KR, "김민준"),
        (WINDOWS_1251, "Ян Ли"),
        (WINDOWS_1250, "Michał Wałęsa"),
        (MACINTOSH, "Zoé Noé"),
    ] {
        let text = format!("id,name\n1,Ada\n2,{name}\n");
        let error = roster::read("roster", &encoding.encode(&text).0).err().expect(name);
        assert!(error.notes.iter().any(|it| it.contains("UTF-8")), "{name}: {error:?}");
        assert_eq!(roster::read("roster", text.as_bytes()).unwrap()[1].name, name);
    }
    for name in [
        "Conceição Määttä",
        "Guðþór Þórðarson",
        "Seán Ó Briain",
        "D’Éon É.",
        "Mª Žižek",
        "LOÏC MÜßIG",
    ] {
        let text = format!("id,name\n1,{name}\n");
        assert_eq!(roster::read("roster", &WINDOWS_1252.encode(&text).0).unwrap()[0].name, name);
    }
}

#[test]
fn a_damaged_roster_is_refused_or_gives_each_student_a_folder() {
    let texts = [
        "id,name\nada,Ada Lovelace\n../bob,\"Noé, Zoé\"\nkey.toml,Cy\n",
        "Types, L3\n\nNOM;Prénom;Numéro étudiant\nNoé;Zoé;42\nRoy;Éva;43\n",
        "sep=,\nIdentifier,Full name\nParticipant 12,Ada L\nParticipant13,Alan T\n",
    ];
    let mut accepted = 0;
    for mut dice in Dice::seeds(rounds(1_000)) {
        let text = damaged(dice.pick(&texts), &mut dice);
        let mut bytes = dice.pick(&[encoding_rs::UTF_8, WINDOWS_1252]).encode(&text).0.into_owned();
        if dice.below(3) == 0 {
            bytes.insert(dice.below(bytes.len() + 1), dice.below(256) as u8);
        }
        let Some(students) = survives(&text, roster::read("roster", &bytes)) else { continue };
        accepted += 1;
        let mut taken = BTreeSet::from(["key.toml".to_string()]);
        for folder in students.iter().map(roster::Student::folder) {
            let parts: Vec<_> = Path::new(&folder).components().collect();
            assert!(matches!(parts[..], [Component::Normal(_)]), "{folder} in {text}");
            assert!(taken.insert(folder.to_lowercase()), "{folder} in {text}");
        }
    }
    assert!(accepted > 100);
}
