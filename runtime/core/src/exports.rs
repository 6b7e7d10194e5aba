//! Everything that lowered programs call.
//!
//! **Containers.** The empty set, bag and map are small 0. Any other container is opaque: a set
//! may be small or a cell, so its representation is `Any`.
//!
//! **Looping over one.** [`CHUNKS`] gives a list of non-empty cells, to be read with `FieldCount`
//! and `FieldAt`. A set's chunk holds its elements in ascending order. A bag's holds element,
//! count, element, count, and a map's key, value, key, value.
//!
//! **Building one.** Start from small 0 and call [`SET_INSERT`] or [`BAG_INSERT`]. They update a
//! unique container in place, merge repeats at once, and skip the search while elements ascend.
//!
//! **Looping over a whole list.** Take the tail of a `Lazy` cell with [`FINITE_TAIL`], and that of
//! a `Cons` directly.

pub use crate::machine::exports::*;
pub use crate::memo::exports::*;
pub use crate::number::exports::*;

use crate::container::{self, bag, map, set};
use crate::{Side, Value, failure, graph, list, order, random};

crate::export! {
    /// Small -1, 0 or 1.
    Impure COMPARE = order::compare(borrow a, borrow b);
    Impure EQUAL = order::equal(borrow a, borrow b);

    /// With the next six: tuples and sums whose layout is unknown at compile time.
    Total PAIR = Value::pair(own first, own second);
    Total FIRST = first(borrow pair);
    Total SECOND = second(borrow pair);
    Total LEFT = Value::left(own content);
    Total RIGHT = Value::right(own content);
    Total IS_RIGHT = is_right(borrow sum);
    Total PAYLOAD = payload(borrow sum);

    /// `[start .. bound]`, on demand, of numbers or characters.
    Pure RANGE = list::range(borrow start, borrow bound);
    /// `[a, b, c .. bound]` of numbers, from the list of starting terms.
    Impure UNTIL = list::until(borrow bound, borrow terms);
    /// The same of characters.
    Impure UNTIL_CHAR = list::until_char(borrow bound, borrow terms);
    /// The tail of a non-empty list that is needed whole. It raises infinite-loop if the list is
    /// `Lazy` and endless, and leaves the cell as it is, so that a loop takes constant memory.
    Impure FINITE_TAIL = list::finite_tail(borrow list);
    Impure LIST_SIZE = list::size(borrow list);
    Impure LIST_ELEM = list::contains(borrow element, borrow list);
    Impure LIST_PRODUCT = list::product(borrow a, borrow b);
    Impure LIST_JOIN = list::join(borrow lists);
    Impure LIST_TO_SET = set::from_list(borrow list);
    Impure LIST_TO_BAG = bag::from_list(borrow list);

    /// The chunks of a set, bag or map, first to last.
    Pure CHUNKS = container::chunks(borrow container);

    /// `set union {element}`.
    Impure SET_INSERT = set::insert(own set, own element);
    /// `set \ {element}`.
    Impure SET_REMOVE = set::remove(own set, borrow element);
    Impure SET_ELEM = set::contains(borrow element, borrow set);
    Total SET_SIZE = set::size(borrow set);
    Impure SET_UNION = set::union(own a, own b);
    Impure SET_INTERSECT = set::intersect(borrow a, borrow b);
    Impure SET_DIFFERENCE = set::difference(own a, borrow b);
    Impure SET_SUBSET = set::is_subset(borrow a, borrow b);
    Pure SET_PRODUCT = set::product(borrow a, borrow b);
    Pure SET_POWER = set::power(borrow set);
    Impure SET_JOIN = set::join(borrow sets);
    /// The function takes a pair of counts.
    Impure SET_MERGE = set::merge(borrow function, borrow a, borrow b);
    Pure SET_TO_LIST = set::to_list(borrow set);
    Pure SET_TO_BAG = bag::from_set(borrow set);

    /// Adds `count` copies: none for 0, and a crash for a negative count.
    Impure BAG_INSERT = bag::insert(own bag, own element, borrow count);
    /// Removes up to `count` copies.
    Impure BAG_REMOVE = bag::remove(own bag, borrow element, borrow count);
    Impure BAG_ELEM = bag::contains(borrow element, borrow bag);
    Pure BAG_SIZE = bag::size(borrow bag);
    Impure BAG_UNION = bag::union(own a, own b);
    Impure BAG_INTERSECT = bag::intersect(borrow a, borrow b);
    Impure BAG_DIFFERENCE = bag::difference(own a, borrow b);
    Impure BAG_SUBSET = bag::is_subset(borrow a, borrow b);
    Pure BAG_PRODUCT = bag::product(borrow a, borrow b);
    Pure BAG_POWER = bag::power(borrow bag);
    Impure BAG_JOIN = bag::join(borrow bags);
    /// The function takes a pair of counts.
    Impure BAG_MERGE = bag::merge(borrow function, borrow a, borrow b);
    Pure BAG_TO_LIST = bag::to_list(borrow bag);
    Pure BAG_TO_SET = container::keys(borrow bag);
    /// `bagCounts`.
    Pure BAG_COUNTS = container::pairs(borrow bag);
    /// `bagFromCounts`, of a list, a set or a bag of pairs.
    Impure BAG_FROM_COUNTS = bag::from_counts(borrow pairs);
    /// `$factor`.
    Impure FACTOR = bag::prime_factors(borrow n);

    /// `map`.
    Impure MAP_FROM_SET = map::from_set(borrow pairs);
    Pure MAP_TO_SET = container::pairs(borrow map);
    /// Crashes unless every key is of the type whose descriptor is in the `Bytes`.
    Impure MAP_CHECK_KEYS = map::check_keys(borrow map, borrow key_type);
    Impure MAP_INSERT = map::insert(own key, own value, own map);
    /// Gives `left(unit)` or `right(value)`.
    Impure MAP_LOOKUP = map::lookup(borrow key, borrow map);

    /// A graph is always a cell.
    Total EMPTY_GRAPH = graph::empty();
    Total VERTEX = graph::vertex(own label);
    Impure OVERLAY = graph::overlay(own g, own h);
    Impure CONNECT = graph::connect(own g, own h);
    Total SUMMARY = graph::summary(borrow g);

    Total SEED = random::seed(borrow n);
    /// Gives the pair of the number and the advanced generator.
    Pure RANDOM = random::random(borrow a, borrow b, borrow generator);

    /// `$crash`, of a Disco string.
    Raises CRASH = failure::crash(borrow string);
    /// A crash whose whole message is in the `Bytes`.
    Raises CRASH_WITH = failure::crash_with(borrow message);
    /// The name is a `Bytes`.
    Raises UNDEFINED = failure::undefined(borrow name);
    /// No clause applies. `name` and the descriptor `types` are `Bytes`; an empty name stands for
    /// a lambda. `arguments` nests the small `count` of curried arguments in pairs, to the right.
    Raises NO_CLAUSE = failure::no_clause(borrow name, borrow types, borrow arguments, borrow count);
    /// No branch of a case expression applies. `names` is a `Bytes` of variables, with spaces
    /// between them, whose `values` are nested likewise.
    Raises NO_BRANCH = failure::no_branch(borrow names, borrow types, borrow values);
}

fn first(pair: &Value) -> Value {
    pair.fields()[0].clone()
}

fn second(pair: &Value) -> Value {
    pair.unpair().1
}

fn is_right(sum: &Value) -> bool {
    sum.as_sum().0 == Side::Right
}

fn payload(sum: &Value) -> Value {
    sum.as_sum().1
}
