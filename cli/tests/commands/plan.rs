use crate::Desk;

#[test]
fn a_field_book_is_balanced_and_names_stay_text() {
    let desk = Desk::new();
    desk.write("names.txt", "=1+1\noat\nrye\n\"pea, green\"\nflax\nhemp\nrice\nbean\nleek\n");
    let plan = desk.json("plan --treatments names.txt --block-size 3 --resolvable -o book.csv", 0);
    assert!(plan["b"] == 12 && plan["efficiency"] == 0.75 && plan["seed"].is_u64(), "{plan}");
    let book = desk.read("book.csv");
    assert_eq!(book.matches("'=1+1").count(), 4);
    let check = desk.json("verify book.csv", 0);
    assert!(check["v"] == 9 && check["lambda"] == 1 && check["rounds"] == 4, "{check}");
}

#[test]
fn the_seed_alone_decides_the_plan() {
    let plan = |flags| Desk::new().run(&format!("plan --treatments 14 --block-size 4 {flags}")).out;
    let book = plan("--seed 3 --workers 1");
    assert_eq!(book.lines().count(), 1 + 91 * 4);
    assert_eq!(book, plan("--seed 3 --workers 5"));
    assert_ne!(book, plan("--seed 4 --workers 1"));
}

#[test]
fn too_few_blocks_get_the_reason_and_no_plan() {
    let desk = Desk::new();
    let plan = desk.json("plan --treatments 15 --block-size 5 --max-blocks 12 -o book.csv", 0);
    assert!(
        plan["verdict"] == "none" && plan["smallest"]["b"] == 42 && !desk.has("book.csv"),
        "{plan}"
    );
}
