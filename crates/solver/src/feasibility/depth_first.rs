//! Depth-first search on a graph that is given by an adjacency predicate.

/// A depth-first forest.
pub(super) struct Forest {
    /// The cities of each tree, in preorder.
    pub trees: Vec<Vec<usize>>,
    /// All cities, in postorder.
    pub postorder: Vec<usize>,
    /// The parent of each city. A root is its own parent.
    pub parents: Vec<usize>,
}

/// Searches from each unvisited city of `roots`, which must list every city.
pub(super) fn build_forest(roots: &[usize], has_edge: impl Fn(usize, usize) -> bool) -> Forest {
    let city_count = roots.len();
    let mut forest =
        Forest { trees: Vec::new(), postorder: Vec::new(), parents: (0..city_count).collect() };
    let mut is_visited = vec![false; city_count];
    for &root in roots {
        if is_visited[root] {
            continue;
        }
        is_visited[root] = true;
        let mut tree = vec![root];
        // The path from the root: each city, with the neighbours that remain to be tested.
        let mut stack = vec![(root, 0..city_count)];
        while let Some((city, remaining)) = stack.last_mut() {
            let city = *city;
            if let Some(child) =
                remaining.find(|&other| !is_visited[other] && has_edge(city, other))
            {
                is_visited[child] = true;
                forest.parents[child] = city;
                tree.push(child);
                stack.push((child, 0..city_count));
            } else {
                forest.postorder.push(city);
                stack.pop();
            }
        }
        forest.trees.push(tree);
    }
    forest
}
