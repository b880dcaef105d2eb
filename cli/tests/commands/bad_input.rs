use crate::Desk;

#[test]
fn bad_input_gets_exit_2_and_its_cause() {
    let desk = Desk::new();
    desk.write("sets.csv", "v,k,lambda\n7,3,1\n9,three,1\n");
    desk.write("group.g", "(1,2,9)");
    let cases = [
        ("solve seven 3 1", "not a whole number"),
        ("solve 7 3 0", "lambda"),
        ("solve 7 -3 1", "negative"),
        ("solve 99999999999999999999999 3 1", "too large"),
        ("solve 7 3 18446744073709551615", "limit"),
        ("solve 7 1 1", "at least 2"),
        ("solve 7 8 1", "cannot hold"),
        ("solve 7 3", "expected 3 arguments"),
        ("solve 5001 3 1", "limit"),
        ("solve 999 3 1 --method tree", "row-by-row"),
        ("solve 7 3 1 --time-limit soon", "duration"),
        ("solve 7 3 1 --workers 0", "--listen"),
        ("solve 7 3 1 --method paper --proof p", "floating point"),
        ("solve 7 3 1 --output missing/design.txt", "folder does not exist"),
        ("solve 7 3 1 --output same --state same", "both name"),
        ("solve 7 3 1 --group group.g", "9"),
        ("solve --batch sets.csv", "line 3"),
        ("verify missing.txt", "missing.txt"),
        ("check-proof missing.proof", "missing.proof"),
        ("plan --treatments 3 --block-size 4", "cannot hold"),
        ("list", "say what to list"),
    ];
    for (arguments, cause) in cases {
        let reply = desk.run(arguments);
        assert!(
            reply.code == 2 && reply.out.is_empty() && reply.err.contains(cause),
            "{arguments}: {reply:?}"
        );
    }
}
