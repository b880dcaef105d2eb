//! Stored proofs pass, and fail once they are damaged.
//!
//! `bibd solve --proof` wrote the files. They stand for the proofs that users have kept, so they
//! are not to be made again when the search changes.

use std::io::{self, BufReader, Read};

use bibd_checker::{Checked, Claim, Rejection, check};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

const PROOF: &str = include_str!("10-5-4-resolvable.proof");
const PROOF_WITHOUT_CUTS: &str = include_str!("15-5-2.proof");

fn judge(proof: &str) -> Result<Checked, Rejection> {
    check(proof.as_bytes(), 2)
}

fn cause(proof: &str) -> String {
    judge(proof).expect_err("a damaged proof").cause
}

/// The lines between the claim and the end.
fn body() -> Vec<&'static str> {
    PROOF.lines().skip(2).filter(|line| !line.starts_with("end")).collect()
}

/// The stored claim with these lines, and an end that counts them.
fn with_body(lines: &[&str]) -> String {
    let end = format!("end {}", lines.len());
    let lines = PROOF.lines().take(2).chain(lines.iter().copied()).chain([&*end]);
    lines.map(|line| format!("{line}\n")).collect()
}

fn depth(line: &str) -> usize {
    line.split(' ').nth(1).unwrap().parse().unwrap()
}

/// The line at this place, and those below it.
fn subtree(lines: &[&str], place: usize) -> std::ops::Range<usize> {
    let below = lines[place + 1..].iter().take_while(|line| depth(line) > depth(lines[place]));
    place..place + 1 + below.count()
}

#[test]
fn the_stored_proof_passes_on_any_number_of_threads() {
    let count = |word| body().iter().filter(|line| line.starts_with(word)).count() as u64;
    let claim = Claim { v: 10, k: 5, lambda: 4, b: None, r: None, simple: false, resolvable: true };
    let (kept, leaves, cuts) = (count("keep"), count("leaf"), count("cut"));
    assert!(kept > 0 && leaves > 0 && cuts > 0);
    let expected = Ok(Checked { claim, kept, leaves, cuts, because: None });
    for threads in [0, 1, 2, 8] {
        assert_eq!(check(PROOF.as_bytes(), threads), expected);
    }
    assert_eq!(judge(&PROOF.replace('\n', "\r\n")), expected);
}

#[test]
fn no_prefix_can_be_dropped() {
    for place in 0..body().len() {
        let mut lines = body();
        let row = lines[place].split(' ').nth(2).unwrap();
        lines.drain(subtree(&lines, place));
        let cause = cause(&with_body(&lines));
        assert!(cause.starts_with(&format!("the next row {row},")), "{place}: {cause}");
    }
}

#[test]
fn a_repeated_line_does_not_stand_in_for_a_dropped_one() {
    let mut lines = body();
    let is_pair = |pair: &[&str]| {
        pair.iter().all(|line| line.starts_with("cut")) && depth(pair[0]) == depth(pair[1])
    };
    let place = lines.windows(2).position(is_pair).unwrap();
    lines[place + 1] = lines[place];
    assert!(cause(&with_body(&lines)).ends_with("neither kept nor cut"));
}

#[test]
fn order_repeats_and_rows_outside_the_rules_do_no_harm() {
    for place in 0..body().len() {
        let mut lines = body();
        let own = subtree(&lines, place);
        let siblings = lines[place..].iter().take_while(|line| depth(line) >= depth(lines[place]));
        let end = place + siblings.count();
        lines[place..end].rotate_left(own.len());
        lines.splice(place..place, body()[own].iter().copied());
        lines.extend(["keep 1 ffffc", "keep 2 ffffc", "leaf 3 00000", "leaf 1 007fc"]);
        assert_eq!(judge(&with_body(&lines)).map(drop), Ok(()), "{place}");
    }
}

#[test]
fn a_permutation_must_make_its_prefix_greater() {
    for (place, line) in body().iter().enumerate().filter(|(_, line)| line.starts_with("cut")) {
        let start = line.split(' ').take(3).collect::<Vec<_>>().join(" ");
        let identity: String = (1..=depth(line)).map(|row| format!(" {row}")).collect();
        let cases = [
            (identity.clone(), "does not make the prefix greater"),
            (identity.replacen(" 1", " 2", 1), "a permutation of 1 to"),
            (identity.replacen(" 1", " 0", 1), "a permutation of 1 to"),
            (identity.replacen(" 1", " 64", 1), "a permutation of 1 to"),
            (identity.replacen(" 1", "", 1), "a permutation of 1 to"),
            (identity + " 1", "too many words"),
        ];
        for (order, expected) in cases {
            let (mut lines, changed) = (body(), format!("{start}{order}"));
            lines[place] = &changed;
            let rejection = judge(&with_body(&lines)).unwrap_err();
            assert!(rejection.cause.contains(expected), "{changed}: {rejection}");
            assert_eq!(rejection.line as usize, place + 3);
        }
    }
}

#[test]
fn the_end_must_be_there_and_be_last() {
    let end = PROOF.rfind("end").unwrap();
    for length in "bibd-proof 1".len()..=end {
        assert!(cause(&PROOF[..length]).contains("cut off"), "{length}");
    }
    for length in (0.."bibd-proof 1".len()).chain(end..PROOF.len() - 1) {
        assert!(judge(&PROOF[..length]).is_err(), "{length}");
    }
    assert!(cause(&PROOF.replace("end ", "end 1")).contains("lines are lost or added"));
    assert!(cause(&PROOF.repeat(2)).contains("more after the `end` line"));
}

#[test]
fn the_claim_cannot_be_changed_to_a_false_one() {
    let any_design = PROOF.replace("resolvable=true", "resolvable=false");
    assert!(cause(&any_design).starts_with("the claim is false"));
    assert!(judge(PROOF_WITHOUT_CUTS).is_ok());
    // All but the last have rows of as many digits as those of (15,5,2).
    for (v, k, lambda) in [(21, 5, 1), (7, 3, 3), (12, 6, 5), (16, 6, 3), (23, 11, 5), (15, 5, 4)] {
        let numbers = format!("v={v} k={k} lambda={lambda}");
        let rejection =
            judge(&PROOF_WITHOUT_CUTS.replace("v=15 k=5 lambda=2", &numbers)).unwrap_err();
        assert_eq!(rejection.claim.map(|it| (it.v, it.k, it.lambda)), Some((v, k, lambda)));
    }
}

#[test]
fn absurd_numbers_are_named() {
    let cases = [
        ("bibd-proof 1", "bibd-proof 2", "only version 1"),
        ("bibd-proof 1", "7 3 1", "not a proof"),
        ("v=15", "v=18446744073709551631", "v must be a whole number"),
        ("v=15", "v=4294967311", "v must be a whole number"),
        ("v=15", "v=4", "k is 5"),
        ("v=15", "v=14", "counting equations fail"),
        ("k=5", "k=1", "k is 1"),
        ("lambda=2", "lambda=0", "lambda must be a whole number"),
        ("lambda=2", "lambda=4000000000", "past the limit of 1024"),
        ("simple=false", "simple=no", "simple must be true or false"),
        (" simple=false", "", "expected `claim"),
        ("keep 1 ", "keep 0 ", "the depth must be from 1 to 1"),
        ("keep 2 ", "keep 3 ", "the depth must be from 1 to 2"),
        ("keep 2 ", "keep 99999999999999999999 ", "the depth must be"),
        ("keep 1 fe0000", "keep 1 fe0001", "21 columns in 6 hexadecimal digits"),
        ("keep 1 fe0000", "keep 1 fe00000", "21 columns in 6 hexadecimal digits"),
        ("keep 1 fe0000", "keep 1 fe00é", "21 columns in 6 hexadecimal digits"),
    ];
    for (old, new, expected) in cases {
        let cause = cause(&PROOF_WITHOUT_CUTS.replacen(old, new, 1));
        assert!(cause.contains(expected), "{new}: {cause}");
    }
    let chain: Vec<String> = (1..=11).map(|depth| format!("keep {depth} ff800")).collect();
    let chain: Vec<&str> = chain.iter().map(String::as_str).collect();
    assert!(cause(&with_body(&chain)).starts_with("a whole matrix has no next rows"));
}

/// The same bytes, without end.
struct Endless(std::iter::Cycle<std::vec::IntoIter<u8>>);

impl Read for Endless {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        buffer.fill_with(|| self.0.next().unwrap());
        Ok(buffer.len())
    }
}

#[test]
fn oversized_proofs_are_refused_in_bounded_memory() {
    let heading = "bibd-proof 1\nclaim v=7 k=3 lambda=19 simple=false resolvable=false\n";
    let cause = |start: &str, repeated: &str| {
        let rest = Endless(repeated.as_bytes().to_vec().into_iter().cycle());
        check(BufReader::new(start.as_bytes().chain(rest)), 1).unwrap_err().cause
    };
    assert!(cause("", "a").contains("the line is past the limit"));
    assert!(cause(heading, "keep 1 f").contains("the line is past the limit"));
    let empty_row = format!("leaf 1 {}\n", "0".repeat(34));
    assert!(cause(heading, &empty_row).contains("next rows are past the limit"));
    let first_row = format!("{heading}leaf 1 {}8{}\nend 1\n", "f".repeat(14), "0".repeat(19));
    assert!(self::cause(&first_row).contains("lists of rows are past the limit"));
}

#[test]
fn a_failure_to_read_is_no_verdict() {
    struct Broken;
    impl Read for Broken {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::Error::other("the disk is gone"))
        }
    }
    let source = PROOF.as_bytes()[..PROOF.len() / 2].chain(Broken);
    assert!(check(BufReader::new(source), 2).unwrap_err().is_unreadable);
    assert!(!judge("").unwrap_err().is_unreadable);
}

#[test]
fn random_damage_gets_the_same_answer_on_any_number_of_threads() {
    const BYTES: &[u8] = b"0123456789abcdef \n\0\xff-";
    let (mut random, mut rejected) = (Xoshiro256PlusPlus::seed_from_u64(3), 0);
    for _ in 0..150 {
        let mut bytes = PROOF.as_bytes().to_vec();
        for _ in 0..random.random_range(1..4) {
            let place = random.random_range(0..bytes.len());
            let byte = BYTES[random.random_range(0..BYTES.len())];
            match random.random_range(0..4) {
                0 => drop(bytes.remove(place)),
                1 => bytes.insert(place, byte),
                _ => bytes[place] = byte,
            }
        }
        let answer = check(&bytes[..], 1);
        assert_eq!(check(&bytes[..], 4), answer);
        rejected += usize::from(answer.is_err());
    }
    // A byte may be replaced by itself, or a permutation by another that serves.
    assert!(rejected > 140, "{rejected}");
}
