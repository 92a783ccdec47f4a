use icsp::icsp;

fn main() {
    let _a_misspelt_name = icsp! { var speed in [0, 1]; sped <= 1; };
    let _a_reversed_range = icsp! { var level in [2, 1]; level >= 0; };
    let _an_index_past_the_end = icsp! { var valve[3] in [0, 1]; valve[3] <= 1; };
    let _too_many_rounds = icsp! { var x in [0, 1]; for i in 0..1000000000000 { x <= i; } };
}
