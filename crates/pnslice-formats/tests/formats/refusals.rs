//! Bad files: one line that names the line and the cause.

use pnslice_testing::{example, forall, gzip, pnml, read, written};
use proptest::prelude::*;

use crate::expect::refused;

/// A net with `element` on line 3.
fn on_line_3(element: &str) -> String {
    pnml(&format!("\n<place id=\"p\"/><transition id=\"t\"/>\n{element}\n\n"))
}

#[test]
fn bad_numbers() {
    let numbers = [
        ("-1", "negative"),
        ("18446744073709551616", "overflows"),
        ("0.5", "fractional"),
        ("1.000", "whole number"),
        ("1,000", "whole number"),
        ("x", "whole number"),
    ];
    for (number, cause) in numbers {
        for tag in ["text", "value"] {
            let count = format!("<{tag}>{number}</{tag}>");
            refused(
                on_line_3(&format!(
                    r#"<place id="q"><initialMarking>{count}</initialMarking></place>"#
                )),
                &["line 3", r#"place "q""#, cause],
            );
            refused(
                on_line_3(&format!(
                    r#"<arc source="p" target="t"><inscription>{count}</inscription></arc>"#
                )),
                &["line 3", "weight", cause],
            );
        }
    }
    refused("pl p\npl q (-1)", &["line 2", "negative"]);
    refused("pl p\ntr t p*99999999999999M ->", &["line 2", "overflows"]);
    refused("PLACE p;\nMARKING p: -1;", &["line 2", "negative"]);
    refused(
        ".type PN .places p\n.initial_marking {99999999999999999999*p}",
        &["line 2", "overflows"],
    );
}

#[test]
fn broken_structure() {
    let faults = [
        (r#"<arc source="p" target="ghost"/>"#, "ghost"),
        (r#"<arc source="p" target="p"/>"#, "two places"),
        (r#"<arc source="p"/>"#, "target"),
        (r#"<transition id="p"/>"#, "duplicate"),
        (r#"<place/>"#, "id"),
        (r#"<referencePlace id="a" ref="b"/><referencePlace id="b" ref="a"/>"#, "cycle"),
        (r#"<referencePlace id="a" ref="t"/>"#, "leads to a transition"),
        (r#"<arc source="p" target="t"><type value="wormhole"/></arc>"#, "unknown arc kind"),
        (r#"<arc source="p" target="t" type="reset"><type value="inhibitor"/></arc>"#, "both"),
        (r#"<flushArc source="p" target="t"/>"#, "unknown arc kind"),
        (
            r#"<arc source="p" target="t"><inscription><text>0</text></inscription></arc>"#,
            "not positive",
        ),
        (r#"<module><place id="hidden"/></module>"#, "<module>"),
        (
            r#"<place id="q"><capacity><text>1</text></capacity><initialMarking><text>2</text></initialMarking></place>"#,
            "capacity",
        ),
        (r#"<place id="q"></transition>"#, "malformed XML"),
    ];
    for (element, cause) in faults {
        refused(on_line_3(element), &["line 3", cause]);
    }
    refused("PLACE p; MARKING;\nTRANSITION t CONSUME ghost; PRODUCE;", &["line 2", "ghost"]);
    refused(".type PN .places p\n.transitions p", &["line 2", "duplicate"]);
}

#[test]
fn what_is_no_plain_net() {
    let others = [
        (r#"<place id="q"><hlinitialMarking/></place>"#, "colours"),
        (r#"<token id="Red"/><token id="Blue"/>"#, "colours"),
        (
            r#"<arc source="p" target="t"><inscription><variable>x</variable></inscription></arc>"#,
            "colours",
        ),
        (r#"<transition id="u"><uplink><text>:go()</text></uplink></transition>"#, "channels"),
        (r#"<transition id="u"><type><text>XOR</text></type></transition>"#, "XOR"),
    ];
    for (element, cause) in others {
        refused(on_line_3(element), &["line 3", cause]);
    }
    for (file, cause) in [
        ("", "empty"),
        ("<html/>", "<html>"),
        ("<pnml/>", "no active <net>"),
        ("hello", "hello"),
        ("|0|\n", "GreatSPN"),
        (".type LTS", "LTS"),
        ("\0\0\0", "binary"),
    ] {
        refused(file, &[cause]);
    }
}

#[test]
fn entities_are_never_expanded() {
    for element in
        [r#"<place id="&a;"/>"#, r#"<place id="q"><name><text>&a;</text></name></place>"#, "&a;"]
    {
        refused(
            format!(r#"<!DOCTYPE pnml [<!ENTITY a "aaaa">]>{}"#, on_line_3(element)),
            &["line 3", "entit"],
        );
    }
}

#[test]
fn every_truncation_is_noticed() {
    let whole = example("paper.pnml");
    for file in [whole.trim_ascii_end().to_vec(), gzip(&whole)] {
        assert!((0..file.len()).all(|length| read(&file[..length]).is_err()));
        refused(&file[..file.len() / 2], &["line", "truncated"]);
    }
}

#[test]
fn damaged_files_never_panic() {
    let document = read(example("shop.pnml")).unwrap();
    let files = [
        pnslice_formats::Format::Pipe,
        pnslice_formats::Format::Apt,
        pnslice_formats::Format::Lola,
        pnslice_formats::Format::Tina,
    ]
    .map(|format| written(&document, format));
    forall(
        1500,
        (0..4usize, prop::collection::vec(any::<(prop::sample::Index, u8)>(), 1..4)),
        |(format, damage)| {
            let mut file = files[format].clone();
            for (at, byte) in damage {
                *at.get_mut(&mut file) = byte;
            }
            if let Err(error) = read(file) {
                assert!(error.line().is_some(), "{error}");
            }
        },
    );
}
