//! The control area, which is the convex hull of the sites, and distances from it.

pub(super) type Site = [f64; 2];

/// Twice the area of a triangle, positive if its corners run anticlockwise.
#[inline]
pub(super) fn turn(a: Site, b: Site, c: Site) -> f64 {
    (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
}

/// How far along a segment its nearest point to a site lies, from 0 to 1, and the squared distance.
#[inline]
pub(super) fn foot(from: Site, to: Site, site: Site) -> (f64, f64) {
    let ([dx, dy], [x, y]) = (
        [to[0] - from[0], to[1] - from[1]],
        [site[0] - from[0], site[1] - from[1]],
    );
    let share = ((x * dx + y * dy) / (dx * dx + dy * dy).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
    (share, (x - share * dx).powi(2) + (y - share * dy).powi(2))
}

/// The corners, anticlockwise. Sites on a line have two, or one.
#[derive(Debug)]
pub(super) struct Outline(pub(super) Vec<Site>);

impl Outline {
    /// Andrew's monotone chain, of at least one site.
    pub(super) fn around(mut sites: Vec<Site>) -> Self {
        sites.sort_unstable_by(|a, b| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])));
        let mut corners = Vec::new();
        for _ in ["below", "above"] {
            let start = corners.len();
            for &site in &sites {
                while matches!(corners[start..], [.., a, b] if turn(a, b, site) <= 0.0) {
                    corners.pop();
                }
                corners.push(site);
            }
            corners.truncate((corners.len() - 1).max(1));
            sites.reverse();
        }
        Self(corners)
    }

    /// The mean of the corners, and its squared distance from the nearest side.
    pub(super) fn inner_circle(&self) -> (Site, f64) {
        let centre = [0, 1].map(|axis| {
            self.0.iter().map(|corner| corner[axis]).sum::<f64>() / self.0.len() as f64
        });
        (centre, self.squared_gap(centre))
    }

    /// 0 inside, and infinite for a site that is not a number.
    #[inline]
    pub(super) fn distance(&self, site: Site) -> f64 {
        let corners = &self.0;
        // The fan of triangles from the first corner is searched by halves.
        let next =
            1 + corners[1..].partition_point(|&corner| turn(corners[0], corner, site) >= 0.0);
        if (2..corners.len()).contains(&next) && turn(corners[next - 1], corners[next], site) >= 0.0
        {
            return 0.0;
        }
        self.squared_gap(site).sqrt()
    }

    fn squared_gap(&self, site: Site) -> f64 {
        let sides = self.0.iter().zip(self.0.iter().cycle().skip(1));
        let gaps = sides.map(|(&from, &to)| foot(from, to, site).1);
        gaps.fold(f64::INFINITY, f64::min)
    }
}
