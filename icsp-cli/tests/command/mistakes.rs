//! What the command says of a file or a call that is wrong.

use insta::assert_snapshot;

use crate::run::Folder;

#[test]
fn an_error_in_a_model_shows_its_line() {
    let folder = Folder::with(&[
        ("typo.icsp", "var speed in [0, 1];\nsped <= 1;\n"),
        (
            "index.bch",
            "variables\n\tx[3] in [0, 1];\nconstraints\n\tfor i=1:3;\n\t\tx(i+1) <= x(i);\n\tend\nend\n",
        ),
        ("comma.bch", "variables x;\nconstraints x = 0,5; end\n"),
        (
            "diff.bch",
            "variables x;\nconstraints diff(x^2, x) = 1; end\n",
        ),
        ("misnamed.icsp", "variables x;\nconstraints x = 1; end\n"),
        ("power.mbx", "variables x;\nconstraints x = 2^3^2; end\n"),
        ("empty.bch", ""),
        ("empty.icsp", "// Nothing yet.\n"),
        ("coloured.icsp", "\x1b[32mvar x;\x1b[0m"),
        ("misnamed.bch", "var x; x == 1;"),
    ]);
    assert_snapshot!(folder.transcript(&[
        "solve typo.icsp",
        "solve index.bch",
        "solve comma.bch",
        "convert diff.bch",
        "solve misnamed.icsp",
        "solve misnamed.bch",
        "solve power.mbx",
        "solve empty.bch",
        "solve empty.icsp",
        "solve coloured.icsp",
    ]));
}

#[test]
fn a_wrong_call_says_what_to_write() {
    let folder = Folder::with(&[(
        "m.icsp",
        "param load in [0, 9]; var x, y in [0, 9]; x + y == load;",
    )]);
    assert_snapshot!(folder.transcript(&[
        "solve m.icsp --tol 0,5",
        "solve m.icsp --timeout -1",
        "solve m.icsp --json --csv",
        "solve m.icsp --set load",
        "solve m.icsp --set lod=1",
        "solve m.icsp --set x=1",
        "solve m.icsp --set load=1,5",
        "solve m.icsp --set load=[2,1]",
        "solve m.icsp --set load=ten",
        "contract m.icsp --set load=10",
        "pave m.icsp --plot m.icsp",
        "pave m.icsp --plot nowhere/m.svg",
        "pave m.icsp --plot m.svg --axes x,z",
        "pave m.icsp --plot m.svg --axes x,x",
    ]));
}

#[test]
fn a_file_that_cannot_be_read_is_named() {
    let folder = Folder::with(&[]);
    folder.write("packed.bch", [0x1f, 0x8b, 8, 0]);
    folder.write("program.icsp", b"\x7fELF\x02\x01\0\0\x03");
    folder.write("cut.icsp", [0xff, 0xfe, b'v', 0, b'a']);
    std::fs::File::create(folder.path("huge.icsp"))
        .unwrap()
        .set_len(65 << 20)
        .unwrap();
    for (name, words) in [
        ("absent.icsp", "os error"),
        (".", "os error"),
        ("packed.bch", "compressed"),
        ("program.icsp", "binary"),
        ("cut.icsp", "UTF-16"),
        ("huge.icsp", "the limit of 64 MiB"),
    ] {
        let run = folder.run(&format!("solve {name}"));
        assert_eq!((run.status, &*run.out), (2, ""));
        assert!(
            run.err.contains(&format!("cannot read `{name}`")) && run.err.contains(words),
            "{run}"
        );
    }
}

#[test]
fn a_file_cannot_steer_the_terminal() {
    let folder = Folder::with(&[("m.bch", "variables x \x1b]0;title\x07\x1b[2J; minimize x")]);
    let output = folder
        .command("solve m.bch")
        .env_remove("NO_COLOR")
        .env("CLICOLOR_FORCE", "1")
        .output();
    let shown = String::from_utf8(output.unwrap().stderr).unwrap();
    assert!(
        shown.contains("title") && !shown.contains("\x1b]") && !shown.contains("\x1b[2J"),
        "{shown:?}"
    );
}
