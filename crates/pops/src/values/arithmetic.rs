//! ⊕, ⊗ and comparisons on whole columns. The form is looked at once, and then a tight loop does the work.

use std::cmp::Ordering;

use super::packed::{Packed, Parts, Scalar, TUPLE_SIZE, are_small, least_of_sums, least_of_union};
use super::{Form, Values, positions};
use crate::{Rounding, Space, Value, WordOps};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    Plus,
    Times,
}

/// Computes an operation on values that no machine type holds. It may refuse, as a budget does.
pub type Boxed<'a, E> = &'a dyn Fn(&Value, &Value) -> Result<Value, E>;

/// How many cells are fetched at once.
const LOOKAHEAD: usize = 256;

/// What an operation of a space is on machine types.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Kernel {
    Min,
    Max,
    Add,
    Multiply,
    LeastOfUnion(usize),
    LeastOfSums(usize),
    /// Each part of a tuple has its own.
    ByParts,
}

impl Kernel {
    fn of(space: &Space, operation: Operation) -> Option<Self> {
        if (1..=TUPLE_SIZE).contains(&space.parts().len()) && !space.is_float() {
            return space.parts().iter().all(|part| part.laws().words.is_some()).then_some(Self::ByParts);
        }
        let [plus, times] = match space.laws().words? {
            WordOps::MinPlus => [Self::Min, Self::Add],
            WordOps::MaxPlus => [Self::Max, Self::Add],
            WordOps::MaxMin => [Self::Max, Self::Min],
            WordOps::MaxTimes => [Self::Max, Self::Multiply],
            WordOps::PlusTimes => [Self::Add, Self::Multiply],
            WordOps::LeastPlus(kept) if !space.is_float() => {
                [Self::LeastOfUnion(kept.into()), Self::LeastOfSums(kept.into())]
            }
            WordOps::LeastPlus(_) | WordOps::OrAnd => return None,
        };
        Some(if operation == Operation::Plus { plus } else { times })
    }

    /// `None` if the answer does not fit.
    #[inline]
    fn on_words(self, [a, b]: [i64; 2], scale: u32, rounding: &Rounding) -> Option<i64> {
        match self {
            Self::Min => Some(a.min(b)),
            Self::Max => Some(a.max(b)),
            Self::Add => a.plus(b),
            Self::Multiply if scale == 0 => a.times(b, rounding),
            _ => None,
        }
    }
}

/// One operation between the rows of two columns: row `i` of the source goes into row `place(i)` of the target.
struct Pass<P, N> {
    place: P,
    /// Hears of each row of the source, and whether it changed the target.
    note: N,
    done: usize,
}

impl<P: Fn(usize) -> usize, N: FnMut(usize, bool)> Pass<P, N> {
    fn run<E>(
        mut self,
        (target, mut source): (&mut Values, Values),
        (space, operation): (&Space, Operation),
        rounding: &Rounding,
        boxed: Boxed<'_, E>,
    ) -> Result<(), E> {
        if let Some(kernel) = Kernel::of(space, operation) {
            let mut least = space.is_float().then_some(Form::Floats);
            if kernel == Kernel::Multiply && target.form().join(source.form()) != Form::Words(0) {
                least = least.or(Some(Form::Decimals));
            }
            while self.done < source.len() && least != Some(Form::Mixed) {
                target.unify(&mut source, least);
                self.packed(target, &source, (kernel, space, operation), rounding);
                least = Some(target.form().wider());
            }
        }
        for row in self.done..source.len() {
            let (old, operand) = (target.get((self.place)(row)), source.get(row));
            let is_first_term = operation == Operation::Plus && old == *space.zero();
            let new = if is_first_term { operand } else { boxed(&old, &operand)? };
            let has_changed = new != old;
            (self.note)(row, has_changed);
            if has_changed {
                target.set((self.place)(row), new);
            }
        }
        Ok(())
    }

    /// Goes on until an answer does not fit.
    fn packed(
        &mut self,
        target: &mut Values,
        source: &Values,
        (kernel, space, operation): (Kernel, &Space, Operation),
        rounding: &Rounding,
    ) {
        match (target, source) {
            (Values::Words { digits, .. }, Values::Words { digits: more, .. }) => {
                self.scalars(digits, more, kernel, rounding);
            }
            (Values::Decimals(cells), Values::Decimals(more)) => self.scalars(cells, more, kernel, rounding),
            (Values::Floats(cells), Values::Floats(more)) => self.scalars(cells, more, kernel, rounding),
            (Values::Bags { bags, .. }, Values::Bags { bags: more, .. }) => match kernel {
                Kernel::LeastOfUnion(kept) => self.each(bags, more, |a, b| Some(least_of_union(a, b, kept))),
                Kernel::LeastOfSums(kept) => self.each(bags, more, |a, b| least_of_sums(a, b, kept)),
                _ => {}
            },
            (Values::Tuples { tuples, scale }, Values::Tuples { tuples: more, .. }) => {
                let kernels = Vec::from_iter(space.parts().iter().map(|part| Kernel::of(part, operation)));
                self.each(tuples, more, |mut a: Parts, b| {
                    for ((a, b), kernel) in a.words.iter_mut().zip(b.words).zip(&kernels) {
                        *a = (*kernel)?.on_words([*a, b], *scale, rounding)?;
                    }
                    Some(a)
                });
            }
            _ => {}
        }
    }

    fn scalars<T: Scalar>(&mut self, target: &mut [T], source: &[T], kernel: Kernel, rounding: &Rounding) {
        match kernel {
            Kernel::Min => self.each(target, source, |a, b| Some(if b < a { b } else { a })),
            Kernel::Max => self.each(target, source, |a, b| Some(if b > a { b } else { a })),
            Kernel::Add => self.each(target, source, T::plus),
            Kernel::Multiply => self.each(target, source, |a, b| a.times(b, rounding)),
            Kernel::LeastOfUnion(_) | Kernel::LeastOfSums(_) | Kernel::ByParts => {}
        }
    }

    #[inline]
    fn each<T: Copy + PartialEq>(&mut self, target: &mut [T], source: &[T], apply: impl Fn(T, T) -> Option<T>) {
        while self.done < source.len() {
            let stretch = self.done..source.len().min(self.done + LOOKAHEAD);
            // A long operation would wait for each cell in turn, so they are all fetched first.
            if size_of::<T>() > size_of::<u64>() && target.len() > LOOKAHEAD * 32 {
                let mut cells = [source[0]; LOOKAHEAD];
                cells.iter_mut().zip(stretch.clone()).for_each(|(cell, row)| *cell = target[(self.place)(row)]);
                std::hint::black_box(&cells);
            }
            for (row, &operand) in stretch.clone().zip(&source[stretch.clone()]) {
                let cell = &mut target[(self.place)(row)];
                let Some(new) = apply(*cell, operand) else { return self.done = row };
                (self.note)(row, new != *cell);
                *cell = new;
            }
            self.done = stretch.end;
        }
    }
}

impl Values {
    /// Applies an operation row by row.
    pub fn combine<E>(
        mut self,
        other: Self,
        (space, operation): (&Space, Operation),
        rounding: &Rounding,
        boxed: Boxed<'_, E>,
    ) -> Result<Self, E> {
        let neutral = if operation == Operation::Plus { space.zero() } else { space.one() };
        match (&self, &other) {
            (Self::Same { value, .. }, _) if value == neutral => return Ok(other),
            (_, Self::Same { value, .. }) if value == neutral => return Ok(self),
            (Self::Same { value: a, len }, Self::Same { value: b, .. }) if *len > 0 => {
                return Ok(Self::Same { value: boxed(a, b)?, len: *len });
            }
            _ => {}
        }
        if let (Self::Words { digits, scale }, Self::Words { digits: more, scale: same }) = (&mut self, &other)
            && scale == same
            && !space.is_float()
            && Kernel::of(space, operation) == Some(Kernel::Add)
            && are_small(digits)
            && are_small(more)
        {
            // With no test in it, the loop adds several at a time.
            digits.iter_mut().zip(more).for_each(|(a, b)| *a += b);
            return Ok(self);
        }
        let pass = Pass { place: |row| row, note: |_, _| {}, done: 0 };
        pass.run((&mut self, other), (space, operation), rounding, boxed).map(|()| self)
    }

    /// Adds each of `terms` with ⊕ to its row among `rows`.
    pub fn add_at<E>(&mut self, rows: &[u32], terms: Self, space: &Space, boxed: Boxed<'_, E>) -> Result<(), E> {
        let pass = Pass { place: |term| rows[term] as usize, note: |_, _| {}, done: 0 };
        pass.run((self, terms), (space, Operation::Plus), &Rounding::default(), boxed)
    }

    /// Like [`add_at`](Self::add_at), and tells which of the terms changed their rows.
    pub fn raise_at<E>(
        &mut self,
        rows: &[u32],
        terms: Self,
        space: &Space,
        boxed: Boxed<'_, E>,
    ) -> Result<Vec<u32>, E> {
        let (mut raising, mut count) = (vec![0; rows.len()], 0);
        let note = |term: usize, has_changed: bool| {
            raising[count] = term as u32;
            count += usize::from(has_changed);
        };
        let pass = Pass { place: |term| rows[term] as usize, note, done: 0 };
        pass.run((self, terms), (space, Operation::Plus), &Rounding::default(), boxed)?;
        raising.truncate(count);
        Ok(raising)
    }

    /// Which of the terms would change their rows under ⊕. A row past the end holds `zero`.
    pub fn raised_by<E>(&self, rows: &[u32], terms: &Self, space: &Space, boxed: Boxed<'_, E>) -> Result<Vec<u32>, E> {
        fn better<T: Scalar>(
            cells: &[T],
            rows: &[u32],
            terms: &[T],
            zero: Option<T>,
            kernel: Kernel,
        ) -> Option<Vec<u32>> {
            let (zero, last) = (zero?, cells.len().checked_sub(1)?);
            let old = |row: usize| std::hint::select_unpredictable(row <= last, cells[row.min(last)], zero);
            let pairs = terms.iter().zip(rows).map(|(&term, &row)| (term, old(row as usize)));
            match kernel {
                Kernel::Min => Some(positions(pairs.map(|(term, old)| term < old))),
                Kernel::Max => Some(positions(pairs.map(|(term, old)| term > old))),
                _ => None,
            }
        }
        let zero = space.zero();
        let in_one_pass = Kernel::of(space, Operation::Plus).and_then(|kernel| match (self, terms) {
            (Self::Words { digits, scale }, Self::Words { digits: terms, scale: same }) if scale == same => {
                better(digits, rows, terms, Packed::pack(zero, 0), kernel)
            }
            (Self::Decimals(cells), Self::Decimals(terms)) => better(cells, rows, terms, Packed::pack(zero, 0), kernel),
            (Self::Floats(cells), Self::Floats(terms)) => better(cells, rows, terms, Packed::pack(zero, 0), kernel),
            _ => None,
        });
        let each = || Vec::from_iter(0..rows.len() as u32);
        in_one_pass.map_or_else(|| self.gather_or(rows, zero).raise_at(&each(), terms.clone(), space, boxed), Ok)
    }

    /// The order of the two numbers in each row; `None` unless one machine type holds both columns.
    pub fn compare(&mut self, other: &mut Self) -> Option<Vec<Ordering>> {
        fn each<T: PartialOrd>(left: &[T], right: &[T]) -> Vec<Ordering> {
            left.iter().zip(right).map(|(a, b)| a.partial_cmp(b).unwrap_or(Ordering::Equal)).collect()
        }
        self.unify(other, None);
        match (self, other) {
            (Self::Words { digits: left, .. }, Self::Words { digits: right, .. }) => Some(each(left, right)),
            (Self::Decimals(left), Self::Decimals(right)) => Some(each(left, right)),
            (Self::Floats(left), Self::Floats(right)) => Some(each(left, right)),
            _ => None,
        }
    }
}
