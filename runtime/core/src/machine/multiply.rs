//! The inner loop of long multiplication and division.
//!
//! It has two chains of carries. The compiler runs them one after the other; the processor's ADX
//! instructions run them side by side, at twice the speed.

use std::arch::{asm, is_x86_feature_detected};

/// Adds `factor · digits` to `sum`, of the same length, and gives the carry.
#[inline(always)]
pub(crate) fn add_multiple(sum: &mut [u64], digits: &[u64], factor: u64) -> u64 {
    assert_eq!(sum.len(), digits.len());
    let has_adx = || is_x86_feature_detected!("adx") && is_x86_feature_detected!("bmi2");
    let plain = if sum.len() >= 4 && has_adx() {
        sum.len() % 4
    } else {
        sum.len()
    };
    let ((sum, sum_runs), (digits, runs)) = (sum.split_at_mut(plain), digits.split_at(plain));
    let mut carry = 0;
    for (sum, &digit) in sum.iter_mut().zip(digits) {
        (*sum, carry) = digit.carrying_mul_add(factor, *sum, carry);
    }
    if runs.is_empty() {
        return carry;
    }
    // SAFETY: the processor has these instructions. The loop visits each run of four digits in the
    // two slices once, and their common length is a positive multiple of four.
    unsafe {
        asm!(
            "xor {low:e}, {low:e}",
            "2:",
            ".irp offset, 0, 16",
            "mulx {high}, {low}, [{digits} + \\offset]",
            "adcx {low}, {carry}",
            "adox {low}, [{sum} + \\offset]",
            "mov [{sum} + \\offset], {low}",
            "mulx {carry}, {low}, [{digits} + \\offset + 8]",
            "adcx {low}, {high}",
            "adox {low}, [{sum} + \\offset + 8]",
            "mov [{sum} + \\offset + 8], {low}",
            ".endr",
            // These steps leave both carry flags alone.
            "lea {digits}, [{digits} + 32]",
            "lea {sum}, [{sum} + 32]",
            "lea rcx, [rcx - 1]",
            "jrcxz 3f",
            "jmp 2b",
            "3:",
            "adcx {carry}, rcx",
            "adox {carry}, rcx",
            sum = inout(reg) sum_runs.as_mut_ptr() => _,
            digits = inout(reg) runs.as_ptr() => _,
            carry = inout(reg) carry,
            low = out(reg) _,
            high = out(reg) _,
            inout("rcx") runs.len() / 4 => _,
            in("rdx") factor,
            options(nostack),
        );
    }
    carry
}
