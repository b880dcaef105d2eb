//! No proof of a false claim passes: the checker's own listing and search lose no design.

use bibd_checker::{Rejection, check};
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_xoshiro::Xoshiro256PlusPlus;

type Blocks = Vec<Vec<usize>>;

fn claim([v, k, lambda]: [usize; 3], flags: &str) -> String {
    let (simple, resolvable) = (flags.contains('s'), flags.contains('r'));
    format!("claim v={v} k={k} lambda={lambda} simple={simple} resolvable={resolvable}")
}

fn judge(claim: &str, lines: &[String]) -> Result<(), Rejection> {
    let body: String = lines.iter().map(|line| format!("{line}\n")).collect();
    check(format!("bibd-proof 1\n{claim}\n{body}end {}\n", lines.len()).as_bytes(), 1).map(drop)
}

/// Writes a proof with the checker's help: each row that it misses is kept, or is a leaf from
/// `leaf_depth` on. The result is the checker's last word.
fn prove(claim: &str, leaf_depth: usize) -> Result<(), Rejection> {
    let mut lines = Vec::new();
    loop {
        let Err(rejection) = judge(claim, &lines) else { return Ok(()) };
        let Some(missed) = rejection.cause.strip_prefix("the next row ") else {
            return Err(rejection);
        };
        let words: Vec<&str> = missed.split([' ', ',']).collect();
        let (row, depth) = (words[0], words[4].parse::<usize>().unwrap());
        let kind = if depth < leaf_depth { "keep" } else { "leaf" };
        lines.insert(rejection.line as usize - 2, format!("{kind} {depth} {row}"));
    }
}

fn assert_false(result: Result<(), Rejection>, claim: &str) {
    let cause = result.expect_err(claim).cause;
    assert!(cause.starts_with("the claim is false"), "{claim}: {cause}");
}

#[test]
fn designs_are_found_below_leaves_of_any_depth() {
    let existing = [
        ([3, 2, 1], "s"),
        ([3, 2, 5], ""),
        ([4, 2, 1], "sr"),
        ([4, 2, 3], "r"),
        ([4, 3, 2], "s"),
        ([5, 3, 3], "s"),
        ([5, 4, 6], ""),
        ([6, 2, 1], "sr"),
        ([6, 3, 2], "s"),
        ([6, 3, 4], "sr"),
        ([6, 4, 6], "s"),
        ([7, 3, 1], "s"),
        ([7, 3, 2], "s"),
        ([7, 3, 3], "s"),
        ([7, 4, 2], ""),
        ([7, 6, 5], "s"),
        ([8, 4, 3], "sr"),
        ([9, 3, 1], "sr"),
        ([9, 6, 5], "s"),
        ([10, 4, 2], "s"),
        ([11, 5, 2], ""),
        ([11, 6, 3], "s"),
        ([13, 4, 1], "s"),
        ([13, 9, 6], ""),
        ([15, 7, 3], "s"),
        ([16, 4, 1], "sr"),
        ([16, 6, 2], ""),
        ([21, 5, 1], ""),
    ];
    for (numbers, flags) in existing {
        let claim = claim(numbers, flags);
        for leaf_depth in [1, 2, 3, numbers[0] / 2, numbers[0] - 1, numbers[0]] {
            assert_false(prove(&claim, leaf_depth), &claim);
        }
    }
}

#[test]
fn true_claims_are_proved_without_cuts() {
    // The first three have designs, but none with the property.
    let absent = [([6, 3, 2], "r"), ([6, 3, 6], "r"), ([4, 2, 2], "s"), ([16, 6, 1], "")];
    for (numbers, flags) in absent {
        for leaf_depth in [2, 4, numbers[0]] {
            assert_eq!(prove(&claim(numbers, flags), leaf_depth), Ok(()), "{numbers:?}");
        }
    }
}

/// The shifts of the base blocks modulo n. The point n stays where it is.
fn developed(n: usize, bases: &[&[usize]]) -> Blocks {
    let shift = |base: &[usize], by| {
        base.iter().map(|&point| if point == n { n } else { (point + by) % n }).collect()
    };
    bases.iter().flat_map(|base| (0..n).map(|by| shift(base, by))).collect()
}

/// The rows in hexadecimal, once rows and columns both descend. Such a matrix obeys every rule.
fn sorted_rows(blocks: &Blocks, points: &[usize]) -> Vec<String> {
    let mut matrix: Vec<Vec<bool>> =
        points.iter().map(|point| blocks.iter().map(|it| it.contains(point)).collect()).collect();
    let turned_and_sorted = |lines: &[Vec<bool>]| {
        let mut turned: Vec<Vec<bool>> =
            (0..lines[0].len()).map(|at| lines.iter().map(|line| line[at]).collect()).collect();
        turned.sort_by(|one, other| other.cmp(one));
        turned
    };
    loop {
        let next = turned_and_sorted(&turned_and_sorted(&matrix));
        if next == std::mem::replace(&mut matrix, next.clone()) {
            break;
        }
    }
    let digit = |bits: &[bool]| {
        let value: u8 = bits.iter().zip([8, 4, 2, 1]).map(|(&bit, it)| it * u8::from(bit)).sum();
        format!("{value:x}")
    };
    matrix.iter().map(|row| row.chunks(4).map(digit).collect()).collect()
}

#[test]
fn no_rule_loses_a_known_design() {
    let fano: &[usize] = &[0, 1, 3];
    let round_robin: Vec<[usize; 2]> = (1..=6).map(|i| [i, 13 - i]).chain([[0, 13]]).collect();
    let designs: [([usize; 3], &str, Blocks); 11] = [
        ([7, 3, 2], "s", developed(7, &[fano, &[0, 2, 3]])),
        ([7, 3, 3], "", developed(7, &[fano; 3])),
        ([8, 4, 3], "sr", developed(7, &[&[0, 1, 3, 7], &[2, 4, 5, 6]])),
        ([8, 4, 6], "r", developed(7, &[&[0, 1, 3, 7][..], &[2, 4, 5, 6]].repeat(2))),
        ([13, 9, 6], "s", developed(13, &[&[2, 4, 5, 6, 7, 8, 10, 11, 12]])),
        ([14, 2, 1], "sr", developed(13, &Vec::from_iter(round_robin.iter().map(|it| &it[..])))),
        ([19, 9, 4], "s", developed(19, &[&[1, 4, 5, 6, 7, 9, 11, 16, 17]])),
        (
            [31, 3, 1],
            "",
            developed(31, &[&[0, 1, 12], &[0, 2, 24], &[0, 3, 8], &[0, 4, 17], &[0, 6, 16]]),
        ),
        ([37, 9, 2], "", developed(37, &[&[1, 7, 9, 10, 12, 16, 26, 33, 34]])),
        ([41, 5, 1], "s", developed(41, &[&[1, 10, 16, 18, 37], &[5, 8, 9, 21, 39]])),
        ([73, 9, 1], "", developed(73, &[&[1, 2, 4, 8, 16, 32, 37, 55, 64]])),
    ];
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    for (numbers @ [v, ..], flags, blocks) in designs {
        let (claim, mut points) = (claim(numbers, flags), Vec::from_iter(0..v));
        for depth in [v - 3, v - 2, v - 1, v].repeat(3) {
            points.shuffle(&mut random);
            let rows = sorted_rows(&blocks, &points);
            let line = |at: usize| {
                format!("{} {at} {}", if at < depth { "keep" } else { "leaf" }, rows[at - 1])
            };
            let mut lines: Vec<String> = (1..=depth).map(line).collect();
            assert_false(judge(&claim, &lines), &claim);
            lines.pop();
            let rejection = judge(&claim, &lines).unwrap_err();
            assert!(rejection.cause.ends_with("neither kept nor cut"), "{claim}: {rejection}");
            assert_eq!(rejection.line as usize, depth + 1, "{claim}");
        }
    }
}

#[test]
fn a_canonical_prefix_cannot_be_cut() {
    let fano = ["e0", "98", "86", "54", "4a", "32", "2c"];
    let mut random = Xoshiro256PlusPlus::seed_from_u64(2);
    for depth in Vec::from_iter(1..=7).repeat(30) {
        let mut order = Vec::from_iter((1..=depth).map(|row: usize| row.to_string()));
        order.shuffle(&mut random);
        let mut lines = Vec::from_iter((1..depth).map(|at| format!("keep {at} {}", fano[at - 1])));
        lines.push(format!("cut {depth} {} {}", fano[depth - 1], order.join(" ")));
        let cause = judge(&claim([7, 3, 1], ""), &lines).unwrap_err().cause;
        assert_eq!(cause, "the permutation does not make the prefix greater");
    }
}

#[test]
fn a_condition_passes_only_where_it_excludes_the_design() {
    let cases = [
        ("counting", [8, 3, 1], "", true),
        ("counting", [5, 3, 1], "", true),
        ("counting", [7, 3, 1], "s", false),
        ("counting", [7, 3, 1], "r", true),
        ("counting", [9, 3, 1], "sr", false),
        ("counting", [7, 3, 5], "s", false),
        ("counting", [7, 3, 6], "s", true),
        ("counting", [7, 3, 6], "", false),
        ("counting", [7, 4, 10], "s", false),
        ("counting", [7, 4, 12], "s", true),
        ("counting", [5, 5, 1], "sr", false),
        ("counting", [5, 5, 2], "s", true),
        ("counting", [4294967295, 2, 4294967295], "", false),
        ("counting", [4294967295, 2, 4294967295], "s", true),
        ("counting", [4294967295, 2147483647, 1073741823], "s", false),
        ("fisher", [16, 6, 1], "", true),
        ("fisher", [7, 3, 1], "", false),
        ("fisher", [5, 5, 1], "", false),
        ("bose", [16, 6, 2], "r", true),
        ("bose", [16, 6, 2], "", false),
        ("bose", [9, 3, 1], "r", false),
        ("bose", [5, 5, 2], "r", false),
        ("bruck-ryser-chowla", [22, 7, 2], "", false),
    ];
    for (condition, numbers, flags, excludes) in cases {
        let result = judge(&claim(numbers, flags), &[format!("because {condition}")]);
        assert_eq!(result.is_ok(), excludes, "{condition} {numbers:?} {flags}");
    }
}

#[test]
fn a_claim_about_other_b_and_r_says_so() {
    let proof = |sizes: &str, body: &str| {
        let claim = format!("claim v=7 k=3 lambda=1 {sizes} simple=false resolvable=false");
        check(format!("bibd-proof 1\n{claim}\n{body}\nend 1\n").as_bytes(), 1)
    };
    let checked = proof("b=8 r=3", "because counting").unwrap();
    assert_eq!((checked.claim.b, checked.claim.r), (Some(8), Some(3)));
    assert_eq!(checked.because.unwrap(), "counting");
    assert!(proof("b=7 r=3", "because counting").is_err());
    assert!(proof("b=6 r=3", "because fisher").is_err());
    assert!(proof("b=8 r=3", "leaf 1 e0").is_err());
}

#[test]
fn complete_blocks_have_no_proof_by_search() {
    for lines in [vec![], vec!["leaf 1 c".to_owned()]] {
        assert!(judge(&claim([3, 3, 2], ""), &lines).unwrap_err().cause.contains("k = v"));
    }
}
