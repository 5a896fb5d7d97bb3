use datalogo_pops::{Number, Value};

/// A column of values, in the smallest form that holds them exactly.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Values {
    Same {
        value: Value,
        len: usize,
    },
    /// Each is `digits / 10^scale`.
    Words {
        digits: Vec<i64>,
        scale: u32,
    },
    Mixed {
        values: Vec<Value>,
        heap_bytes: usize,
    },
}

impl Default for Values {
    fn default() -> Self {
        Self::Same { value: Value::Bot, len: 0 }
    }
}

impl Values {
    pub fn len(&self) -> usize {
        match self {
            Self::Same { len, .. } => *len,
            Self::Words { digits, .. } => digits.len(),
            Self::Mixed { values, .. } => values.len(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn get(&self, row: usize) -> Value {
        match self {
            Self::Same { value, .. } => value.clone(),
            Self::Words { digits, scale } => Value::Number(Number::scaled(digits[row], *scale)),
            Self::Mixed { values, .. } => values[row].clone(),
        }
    }

    pub fn push(&mut self, new: Value) {
        match self {
            Self::Same { len: 0, .. } => *self = Self::Same { value: new, len: 1 },
            Self::Same { value, len } if *value == new => *len += 1,
            Self::Words { digits, scale } if let Some(word) = word(&new, *scale) => digits.push(word),
            Self::Mixed { values, heap_bytes } => {
                *heap_bytes += new.heap_bytes();
                values.push(new);
            }
            _ => {
                self.widen();
                self.push(new);
            }
        }
    }

    pub fn set(&mut self, row: usize, new: Value) {
        match self {
            Self::Same { value, .. } if *value == new => {}
            Self::Words { digits, scale } if let Some(word) = word(&new, *scale) => digits[row] = word,
            Self::Mixed { values, heap_bytes } => {
                *heap_bytes = *heap_bytes + new.heap_bytes() - values[row].heap_bytes();
                values[row] = new;
            }
            _ => {
                self.widen();
                self.set(row, new);
            }
        }
    }

    fn widen(&mut self) {
        *self = match &*self {
            Self::Same { value, len } if let Some(word) = word(value, 0) => {
                Self::Words { digits: vec![word; *len], scale: 0 }
            }
            _ => {
                let values: Vec<Value> = (0..self.len()).map(|row| self.get(row)).collect();
                Self::Mixed { heap_bytes: values.iter().map(Value::heap_bytes).sum(), values }
            }
        };
    }

    /// About how much memory this column takes.
    pub fn bytes(&self) -> usize {
        match self {
            Self::Same { .. } => 0,
            Self::Words { digits, .. } => size_of_val(digits.as_slice()),
            Self::Mixed { values, heap_bytes } => size_of_val(values.as_slice()) + heap_bytes,
        }
    }
}

fn word(value: &Value, scale: u32) -> Option<i64> {
    value.as_number()?.to_scaled(scale)
}
