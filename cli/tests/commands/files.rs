use crate::Desk;

#[test]
fn each_format_is_written_and_read_back() {
    let desk = Desk::new();
    desk.json("solve 9 3 1 --resolvable --output design.txt", 0);
    for extension in ["txt", "matrix", "csv", "json", "g", "sage", "xml", "tex", "svg"] {
        desk.json(&format!("convert design.txt --output copy.{extension}"), 0);
        let check = desk.json(&format!("verify copy.{extension}"), 0);
        assert!(check["b"] == 12 && check["rounds"] == 4 && check["group_order"] == 432, "{check}");
    }
}

#[test]
fn a_non_design_is_explained_and_not_converted() {
    let desk = Desk::new();
    desk.write("almost.txt", "1 2 4\n2 3 5\n3 4 6\n4 5 7\n5 6 1\n6 7 2\n7 1 4\n");
    let check = desk.json("verify almost.txt", 1);
    assert!(check["valid"] == false && !check["problems"].as_array().unwrap().is_empty());
    assert_eq!(desk.run("convert almost.txt --output almost.g").code, 1);
    assert!(!desk.has("almost.g"));
}
