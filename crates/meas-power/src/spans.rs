//! Stretches of time.

/// Stretches from one second to another: in order, and none touching the next.
#[derive(Clone, Debug, Default)]
pub(crate) struct Spans(Vec<[f64; 2]>);

impl Spans {
    /// Whether any lies in the time from `start` up to, but not at, `end`.
    pub(crate) fn overlaps(&self, start: f64, end: f64) -> bool {
        let next = self.0.partition_point(|[from, to]| *to <= start && *from < start);
        self.0.get(next).is_some_and(|[from, _]| *from < end || *from == start)
    }

    /// The seconds that they cover from `start` to `end`.
    pub(crate) fn length_within(&self, start: f64, end: f64) -> f64 {
        let later = &self.0[self.0.partition_point(|[_, to]| *to <= start)..];
        let within = later.iter().take_while(|[from, _]| *from < end);
        within.map(|[from, to]| to.min(end) - from.max(start)).sum()
    }

    /// The time that is in both.
    pub(crate) fn intersection(self, other: Self) -> Self {
        let (mut both, mut own, mut others) = (Vec::new(), &self.0[..], &other.0[..]);
        while let ([a, own_rest @ ..], [b, others_rest @ ..]) = (own, others) {
            let (start, end) = (a[0].max(b[0]), a[1].min(b[1]));
            if start <= end {
                both.push([start, end]);
            }
            if a[1] < b[1] { own = own_rest } else { others = others_rest }
        }
        Self(both)
    }
}

impl FromIterator<[f64; 2]> for Spans {
    fn from_iter<I: IntoIterator<Item = [f64; 2]>>(spans: I) -> Self {
        let mut spans: Vec<[f64; 2]> = spans.into_iter().collect();
        spans.sort_by(|a, b| a[0].total_cmp(&b[0]));
        spans.dedup_by(|next, last| {
            let touches = next[0] <= last[1];
            if touches {
                last[1] = last[1].max(next[1]);
            }
            touches
        });
        Self(spans)
    }
}
