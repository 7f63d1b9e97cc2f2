//! Every tolerance of the kernel. The algorithms hold none of their own.

/// Things closer than this many millimetres coincide.
pub const RESOLUTION: f64 = 1e-7;

/// The largest coordinate or dimension, in millimetres.
pub const MAX_COORDINATE: f64 = 1e6;

/// The smallest dimension of a shape. Below it, opposite faces could not be told apart.
pub(crate) const MIN_DIMENSION: f64 = 10.0 * RESOLUTION;

/// No check allows more than this, whatever the resolution of a retry.
pub(crate) const NOMINAL_CLEARANCE: f64 = 4.0 * RESOLUTION;

/// Multiples of [`RESOLUTION`] to retry at, in turn. What a coarser one merges must still pass
/// the check at the nominal resolution.
const LADDER: [f64; 13] = [1.0, 0.125, 0.002, 2.5, 0.015, 2e-4, 0.4, 0.04, 0.005, 6e-4, 6e-5, 2e-5, 8.0];

/// Multiples of [`RESOLUTION`] and of the noise, for what no step of the ladder passes. The noise is
/// only an estimate, and a tangency of high order can need a lower or a higher one.
const LAST_RUNGS: [(f64, f64); 4] = [(1e-5, 0.1), (4.0, 1.0), (8.0, 0.25), (1.0, 16.0)];

/// Below this sine, a frame's `x_axis` does not fix a direction across its `axis`.
pub(crate) const PARALLEL_FRAME_AXES: f64 = 1e-9;

/// Below this sine a closed-form section is so elongated that its centre swamps its digits.
pub(crate) const ELONGATED_SINE: f64 = 1e-2;

/// Above this sine between two cylinders' axes, an eighth of a turn of their section is never a hairpin.
pub(crate) const HAIRPIN_SINE: f64 = 0.8;

/// A plane that is this share of a tube's radius from touching it cuts it in a curve with no near corner.
pub(crate) const CLEAR_OF_TANGENCY: f64 = 1e-2;

/// Up to this ratio of its radii, the sections of a torus are round enough for their closed form.
pub(crate) const SLENDER_TORUS: f64 = 100.0;

/// The cosine of the most that a hairpin may turn between two knots.
pub(crate) const HAIRPIN_TURN: f64 = 0.6;

/// Ends the halving of a hairpin, in units of its parameter, should the curve have a corner.
pub(crate) const NARROWEST_PIECE: f64 = 1e-6;

/// A turned arc whose radius is this many times its distance from the axis is measured from a place
/// on itself, since sums over its whole surface would swamp the part's digits.
pub(crate) const FLAT_ARC: f64 = 4.0;

/// A curve and a torus that differ in size by this factor meet in a polynomial with too few digits,
/// unless it is set up on the smaller.
pub(crate) const SIZE_GAP: f64 = 16.0;

/// A polynomial this small beside its coefficients is zero. Roots merged by this rule differ
/// in value by far less than rounding, and the merged root is well conditioned.
pub(crate) const POLYNOMIAL_ZERO: f64 = 1e-11;

/// Below this sine between normals, a common point of two surfaces is treated as a tangency.
pub(crate) const TANGENT_SINE: f64 = 1e-5;

/// Below this sine between two surfaces, a point within the resolution of both may be well away
/// from their section.
pub(crate) const SHALLOW_SINE: f64 = 0.5;

/// Two surfaces that meet at a greater sine cross clearly: no curvature changes their order round an edge.
pub(crate) const CLEAR_SINE: f64 = 0.2;

/// The first radius of the ring drawn round a singular point, as a share of the local radius
/// of curvature. Rounding in the surfaces outside it and interpolation inside it balance here.
pub(crate) const SINGULAR_RING: f64 = 2e-4;

/// Within this share of the local radius, a branch that heads for a declared tangency goes straight into it. The
/// fit of a free-form surface would otherwise turn it aside, a hair before the vertex that it must end in.
pub(crate) const SADDLE_RING: f64 = 2e-3;

/// The step of a central difference, as a share of the sample spacing.
pub(crate) const DIFFERENCE_STEP: f64 = 1e-3;

/// A free curve that meets a surface at a smaller slope may have a contact of higher order,
/// whose place along the curve is uncertain.
pub(crate) const FLAT_SLOPE: f64 = 1e-5;

/// How far such a contact may lie from its true place, as a share of the patch's size.
pub(crate) const FLAT_CONTACT_REACH: f64 = 1e-3;

/// At a greater slope, even the interpolated end of a curve tells where it crosses a surface.
pub(crate) const STEEP_SLOPE: f64 = 0.02;

/// Edges that leave a vertex within this sine of each other are ordered by where they go,
/// since their tangents may not tell.
pub(crate) const NEAR_TANGENT_EDGES: f64 = 0.1;

/// Where the rulings of a cylinder or a cone all cross a surface at this slope or more, the section is a ring round it.
pub(crate) const DRILLING_SLOPE: f64 = 0.25;

/// The last terms of the series that guesses such a ring may be this share of its radius.
pub(crate) const ROUGH_SERIES: f64 = 1e-3;

/// A Newton step below this share of the local radius, times the slope, leaves only rounding.
pub(crate) const LAST_STEP: f64 = 1e-10;

/// An arc on a sphere that is shorter than this share of the radius has more digits by quadrature.
pub(crate) const SHORTEST_CAP_ARC: f64 = 1e-3;

/// A spherical triangle's area has its digits where the two terms of its tangent have this squared length.
pub(crate) const CLEAR_OF_ANTIPODE: f64 = 0.05;

/// The relative error at which a quadrature panel is accepted.
pub(crate) const QUADRATURE_ERROR: f64 = 1e-13;

/// Where even steps round a smooth loop agree to this share, twice as many are right to rounding.
pub(crate) const EVEN_RULE_CHANGE: f64 = 1e-9;

/// The shortest quadrature panel beside a pole, as a share of the edge. The integrand is
/// quadratically small there.
pub(crate) const POLE_PANEL: f64 = 1e-5;

/// The relative rounding error allowed in a sum of areas or volumes.
pub(crate) const MEASURE_ERROR: f64 = 1e-11;

/// The share of a closed surface by which the measured area of a sliver on it may be negative.
pub(crate) const AREA_UNDERSHOOT: f64 = 1e-5;

/// A face below this share of its surface's squared radius may bound a cell that is lost in the
/// rounding of the whole surface.
pub(crate) const SLIVER_AREA: f64 = 1e-4;

/// How far to step off a special point for a point-in-face test, as a share of the surface's size.
pub(crate) const SIDESTEP: f64 = 1e-6;

/// An outline below this share of its surface's size has a tiny face on one side and a large one on the other.
pub(crate) const SPECK: f64 = 1e-3;

/// Unit vectors whose dot product, or cross product, is smaller than this are at right angles, or parallel.
pub(crate) const RIGHT_ANGLE: f64 = 1e-6;

/// The sine of the most that the two sides of a drafted wall may lean towards each other: 6 degrees.
pub(crate) const DRAFT_SINE: f64 = 0.1046;

/// How far from a pinch to look for what fills it, as shares of the smaller face's size.
pub(crate) const PINCH_PROBES: [f64; 2] = [1e-2, 1e-3];

/// Faces beside a pinch look at each other if the dot product of their normals is below minus this.
pub(crate) const OPPOSED: f64 = 0.05;

/// In millimetres. An edge that ends in the middle of a face is a line of contact if it is longer.
pub(crate) const LONGEST_SPUR: f64 = 1e-2;

/// In millimetres. The solids whose surfaces pass this near to a fault are the first to be suspected.
pub(crate) const SUSPECT_DISTANCE: f64 = 1e-2;

/// The gaps, in millimetres, within which to look for what nearly touches.
pub(crate) const NEAR_MISS_SIZES: [f64; 3] = [1e-6, 1e-4, 1e-2];

/// In millimetres. Healing moves no vertex, edge or surface of a body further.
pub(crate) const MOST_HEALING: f64 = 0.1;

/// An edge that is this near to its faces leaves nearly all of the resolution to later cuts.
pub(crate) const GOOD_FIT: f64 = 0.1 * RESOLUTION;

/// An edge or a face that is this near to a plane or a circle was made to lie on it, and misses only by rounding.
pub(crate) const EXACT_FIT: f64 = 0.002 * RESOLUTION;

/// An edge that leaves a plane at a greater slope is near to it only at its vertex.
pub(crate) const FENCE_SLOPE: f64 = 0.5;

/// In millimetres. Neighbouring faces from outside that are this near to one surface are put on it.
pub(crate) const SAME_SURFACE: f64 = 1e-5;

/// In millimetres. A point from outside that is this near to an apex or a curve stands for a point of it.
pub(crate) const SAME_POINT: f64 = 1e-4;

/// Faces from outside that meet at a smaller sine are meant to be tangent.
pub(crate) const SMOOTH_SINE: f64 = 1e-3;

/// In millimetres. The step of the differences by which healing finds how surfaces must move.
pub(crate) const NUDGE: f64 = 1e-5;

/// The largest radius of a surface from outside, and how far away its origin may be.
pub(crate) const FARTHEST_CENTRE: f64 = 100.0 * MAX_COORDINATE;

/// The weights that a NURBS may have.
pub(crate) const WEIGHT_RANGE: std::ops::RangeInclusive<f64> = 1e-9..=1e9;

/// A derivative of a spline that is below this share of its usual size is zero.
pub(crate) const STANDSTILL: f64 = 1e-9;

/// In radians. An arc that turns less is clearly under half a turn.
pub(crate) const UNDER_HALF_TURN: f64 = 3.0;

/// Where the arc of a spandrel is further than this from its corner, no side lies along another.
pub(crate) const SPANDREL_DEPTH: f64 = 1e4 * RESOLUTION;

/// How many times a fit magnifies the rounding of its points.
pub(crate) const FIT_WOBBLE: f64 = 64.0;

/// The shortest piece of a fit, as a share of its range.
pub(crate) const SHORTEST_FIT_PIECE: f64 = 5e-10;

/// A spline whose ends are this share of its length apart is closed.
pub(crate) const CLOSED_SPLINE: f64 = 1e-4;

/// How far to step from a pole towards the middle of its cell, to find a normal.
pub(crate) const POLE_STEP: f64 = 1e-5;

/// In the chart of a free-form surface, a coordinate this near to a line is on it.
pub(crate) const ON_BREAK: f64 = 1e-9;

/// How far a panel of a track may miss its end, in the chart, times the share of the surface that it crosses.
pub(crate) const TRACK_ERROR: f64 = 1e-7;

/// In millimetres. An edge that lies this nearly as before in the frame of its surface has the same measures.
pub(crate) const SAME_PLACEMENT: f64 = 1e-10;

/// In millimetres. The width, along its outline, by which a free-form face may fail to fill that.
pub(crate) const FILL_ERROR: f64 = 4.0 * RESOLUTION;

/// In millimetres. A cell of a free-form surface that may hold a tangency is not halved below this size.
pub(crate) const SMALLEST_CELL: f64 = 1e-5;

/// The gap that an edge carries, over the greatest that was measured at its points.
pub(crate) const GAP_MARGIN: f64 = 1.5;

/// In millimetres. The band in which a declared tangency accounts for contacts is that of this radius, at most.
pub(crate) const FLATTEST_BAND: f64 = 100.0;

/// Beside a free-form face, an edge is made the true section only if its faces meet at a greater sine.
pub(crate) const SHARP_SINE: f64 = 0.1;

/// In millimetres. A NURBS surface that is this near to an analytic one is taken for that.
pub(crate) const DISGUISE: f64 = 1e-6;

/// In millimetres. Faces of a body that reach no further through each other are taken to touch.
pub(crate) const SLIGHT_CROSSING: f64 = 1e-3;

/// The resolution of one attempt at an evaluation.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Resolution {
    /// Things closer than this coincide.
    pub length: f64,
    /// The rounding error that the input's coordinates carry.
    pub noise: f64,
    /// Beside a tangency, two surfaces coincide over a strip far wider than the resolution. Either
    /// what crosses the strip makes vertices and edges on both, or the strip counts as its middle line.
    pub follows_strips: bool,
    /// Where two surfaces cross at a shallow angle, rounding parts their section from vertices that
    /// are on both. Either it takes in all such vertices, or only those that were found on both.
    pub gathers_strays: bool,
    /// Two vertices just too far apart to merge are both within reach of the curves through either.
    /// Either they stay two, or all within the clearance become one.
    pub clusters: bool,
}

impl Resolution {
    /// The nominal resolution, for coordinates up to `magnitude`.
    pub fn nominal(magnitude: f64) -> Self {
        Self {
            length: RESOLUTION,
            noise: 4.0 * f64::EPSILON * magnitude,
            follows_strips: true,
            gathers_strays: true,
            clusters: false,
        }
    }

    /// What to try where this one fails, leaving out those that rounding would swamp.
    pub fn ladder(self) -> impl Iterator<Item = Self> {
        let lengths = LADDER.into_iter().map(|factor| factor * RESOLUTION);
        let lengths = lengths.filter(move |&length| length >= RESOLUTION || length > 8.0 * self.noise);
        let first = Self { gathers_strays: false, clusters: true, ..self };
        let readings = [
            first,
            Self { gathers_strays: true, ..first },
            Self { follows_strips: false, ..first },
            Self { gathers_strays: true, clusters: false, ..first },
        ];
        let last =
            LAST_RUNGS.into_iter().map(move |(length, noise)| (length * RESOLUTION, noise * self.noise));
        let last = last.filter(|&(length, noise)| length >= RESOLUTION || length > noise);
        let last =
            last.flat_map(move |(length, noise)| readings.map(|reading| Self { length, noise, ..reading }));
        readings
            .into_iter()
            .flat_map(move |reading| lengths.clone().map(move |length| Self { length, ..reading }))
            .chain(last)
    }

    /// This resolution, with the other's noise if that is greater.
    pub fn noisier(self, other: Self) -> Self {
        Self { noise: self.noise.max(other.noise), ..self }
    }

    /// A resolution that merges only what rounding cannot tell apart.
    pub fn finest(self) -> Self {
        Self { length: (32.0 * self.noise).min(self.length), ..self }
    }

    pub fn is_zero(self, distance: f64) -> bool {
        distance.abs() <= self.length
    }

    /// Whether directions at this sine stay together over `size`.
    pub fn is_parallel(self, sine: f64, size: f64) -> bool {
        self.is_zero(sine * size)
    }

    /// How far a vertex or an edge may lie from what it is on: it was merged with a
    /// neighbour that was itself only within the resolution.
    pub fn reach(self) -> f64 {
        2.0 * self.length
    }

    /// Beyond this, merging cannot have moved anything.
    pub fn clearance(self) -> f64 {
        4.0 * self.length
    }

    /// An edge from a vertex back to itself that is no longer has shrunk into it.
    pub fn shortest_loop(self) -> f64 {
        if self.clusters { 4.0 * self.clearance() } else { self.clearance() }
    }

    /// How far rounding alone can move the crossing of two surfaces that meet at this sine.
    pub fn drift(self, sine: f64) -> f64 {
        4.0 * self.noise / sine.max(f64::EPSILON)
    }

    /// Whether rounding can move a crossing at this sine by about the resolution.
    #[inline]
    pub fn wavers_at(self, sine: f64) -> bool {
        4.0 * self.noise > sine * self.length
    }

    /// A vertex further than this from a curve is never on it, however shallow the crossing.
    pub fn widest_drift(self) -> f64 {
        64.0 * self.length.max(RESOLUTION)
    }

    /// The width of the strip in which two tangent surfaces of this radius coincide.
    pub fn contact_width(self, radius: f64) -> f64 {
        4.0 * (self.length * radius).sqrt()
    }

    /// The gap between two tangent surfaces a width or so outside that strip.
    pub fn beside_strip(self) -> f64 {
        16.0 * self.length
    }

    /// Whether two faces that part at this angle, and bend back by this difference in curvature,
    /// cross again before they are clear of each other.
    pub fn is_tangent(self, angle: f64, bend: f64) -> bool {
        angle * angle <= self.clearance() * bend.abs()
    }

    /// The depth below which the sign of a distance near a tangency with this gap means nothing.
    pub fn tangency_floor(self, gap: f64) -> f64 {
        (8.0 * gap.abs()).max(32.0 * self.noise)
    }

    /// Where two surfaces part by this much over a step, rounding moves their section by a negligible
    /// share of the step.
    pub fn marching_floor(self) -> f64 {
        1024.0 * self.noise
    }

    /// How far into a face to look when ordering faces round an edge. Curvature decides between
    /// tangent faces there, and the angle between all others.
    pub fn radial_probe(self) -> f64 {
        8.0 * self.length
    }

    /// The error allowed in an area or a volume, given the size of its boundary.
    pub fn measure_slack(self, measure: f64, boundary: f64) -> f64 {
        self.reach() * boundary + MEASURE_ERROR * measure
    }
}

/// The error in evaluating a distance among coordinates up to `magnitude`.
pub(crate) fn rounding(magnitude: f64) -> f64 {
    2.0 * f64::EPSILON * magnitude
}
