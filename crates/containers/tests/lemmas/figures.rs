//! The three figures of the paper.

use containers::{Catalogue, Container, PackingGraph, Pattern, SizeClass, TwoStage};

use crate::flow;

fn assert_close(found: f64, expected: f64) {
    assert!((found - expected).abs() < 1e-9, "{found} is not {expected}");
}

fn multiplicities(graph: &PackingGraph) -> Vec<f64> {
    graph.left().iter().map(|node| node.multiplicity).collect()
}

#[test]
fn figure_1_leaves_an_item_and_half_a_container() {
    let mut catalogue = Catalogue::new(10, [3, 2, 1]).unwrap();
    let [i1, i2, i3] = [0, 1, 2].map(|item| (Container::single(item), 1));
    let c1 = catalogue.combine(&[i1, i2, i3]).unwrap();
    let c2 = catalogue.combine(&[i1, i3]).unwrap();
    let c3 = catalogue.combine(&[i2, i3]).unwrap();
    let patterns = [[(c3, 2), (c2, 1)], [(c2, 1), (c1, 1)], [(c1, 1), (c3, 1)]];
    let patterns = patterns.map(|slots| Pattern::new(0, slots, 0.5)).to_vec();
    let containers = [(c1, 1), (c2, 1), (c3, 2)];
    let stage = TwoStage::new(catalogue, vec![2, 1, 7], &containers, patterns).unwrap();

    assert_close(stage.item_graph().deficiency(), 1.0);
    assert_close(stage.container_graph().deficiency(), 1.5);
    assert_close(stage.deficiency(), 0.25);
    assert_close(flow::of_stage(&stage), 0.25);
}

#[test]
fn figure_2_makes_the_fourth_and_seventh_nodes_red() {
    let sizes = || (1..=7).rev();
    let graph = PackingGraph::new(sizes().map(|s| (s, 1)), sizes().map(|s| (s, 0.7))).unwrap();
    let parts = graph.decompose(&[0.3; 7]).unwrap();
    assert_eq!(multiplicities(&parts.red), [0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 1.0]);
    assert_eq!(multiplicities(&parts.blue), [1.0, 1.0, 1.0, 0.0, 1.0, 1.0, 0.0]);
    assert_close(flow::deficiency(&parts.red), 0.0);
}

#[test]
fn figure_3_glues_six_containers_into_two() {
    let items = [(25, 1), (23, 1), (21, 1), (19, 1), (17, 2)];
    let patterns = (0..5).map(|item| Pattern::new(0, [(Container::single(item), 3)], 0.4));
    let mut stage = TwoStage::start(100, &items, patterns.collect()).unwrap();
    assert_close(stage.deficiency(), 0.0);

    assert_eq!(stage.glue(SizeClass::new(2), 3).unwrap().slots, 5);
    let graph = stage.container_graph();
    let left = graph.left().iter().filter(|node| node.multiplicity > 0.0);
    assert_eq!(
        left.map(|node| (node.size, node.multiplicity)).collect::<Vec<_>>(),
        [(69, 1.0), (53, 1.0)]
    );
    assert_eq!(
        graph.right().iter().map(|node| node.size).collect::<Vec<_>>(),
        [75, 69, 63, 57, 51]
    );
    assert_close(stage.deficiency(), 0.244);
    assert_close(flow::of_stage(&stage), 0.244);
}
