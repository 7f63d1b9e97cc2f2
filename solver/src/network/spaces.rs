//! Bodies nested in bodies. A space is the frame of a body, or the world's (`None`).

use smallvec::SmallVec;

use super::{Network, closure};
use crate::ids::{Body, ConstraintId, Element};

type Chain = SmallVec<[Body; 4]>;

/// The way from one space to another: out of some bodies, then into others.
pub(crate) struct Route {
    /// Innermost first.
    pub leaving: Chain,
    /// Innermost first, which is the reverse of the order of entering.
    pub entering: Chain,
    /// The space at which the way turns.
    pub shared: Option<Body>,
}

impl Route {
    pub fn bodies(&self) -> impl Iterator<Item = Body> {
        self.leaving.iter().chain(&self.entering).copied()
    }
}

impl Network {
    /// The space's body and all around it, innermost first.
    pub fn ancestry(&self, space: Option<Body>) -> impl Iterator<Item = Body> {
        std::iter::successors(space, |body| self.bodies[*body].parent)
    }

    /// Notes that `body` now has the parent that its entry names.
    pub fn enlist(&mut self, body: Body) {
        if let Some(parent) = self.bodies[body].parent {
            self.body_members[parent].push(body);
        }
    }

    /// The bodies and all that is nested in them, sorted.
    pub fn with_members(&self, bodies: impl IntoIterator<Item = Body>) -> Vec<Body> {
        closure(bodies, |body, next| {
            next.extend(
                self.body_members[body].iter().filter(|inner| self.bodies[**inner].parent == Some(body)),
            );
        })
    }

    pub fn route(&self, from: Option<Body>, to: Option<Body>) -> Route {
        let (leaving, entering) = (self.ancestry(from).collect(), self.ancestry(to).collect());
        let mut route = Route { leaving, entering, shared: None };
        while route.leaving.last().is_some() && route.leaving.last() == route.entering.last() {
            route.entering.pop();
            route.shared = route.leaving.pop();
        }
        route
    }

    /// From the body of one element to the body of another.
    pub fn route_between(&self, [a, b]: [Element; 2]) -> Route {
        self.route(Some(self.elements[a].body), Some(self.elements[b].body))
    }

    /// Which element of a mate moves with the body, if just one does and nothing else in the mate depends on it.
    pub fn carried_side(&self, id: ConstraintId, body: Body) -> Option<usize> {
        let mate = self.constraint(id).as_mate().filter(|mate| mate.value.measures().next().is_none())?;
        let carries = |element| self.ancestry(Some(self.elements[element].body)).any(|outer| outer == body);
        let [first, second] = mate.elements.map(carries);
        (first != second).then_some(usize::from(second))
    }

    /// The innermost space that holds both elements.
    #[inline]
    pub fn shared_space(&self, elements: [Element; 2]) -> Option<Body> {
        let [a, b] = elements.map(|element| self.elements[element].body);
        let parent = self.bodies[a].parent;
        if a != b && parent == self.bodies[b].parent { parent } else { self.route_between(elements).shared }
    }
}
