fn main() {
    for line in std::io::stdin().lines() {
        match line.unwrap().as_str() {
            "eog" => break,
            "dowhat" => println!("wild"),
            _ => {}
        }
    }
}
