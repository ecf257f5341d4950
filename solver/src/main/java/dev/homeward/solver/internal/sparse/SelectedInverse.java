package dev.homeward.solver.internal.sparse;

/**
 * The blocks of Σ = A⁻¹ on the pattern of A's Cholesky factor, by Takahashi's recursion. With Uₖ = Lₖⱼ Lⱼⱼ⁻¹ for the rows
 * k of column j, and from the last column to the first:
 *
 * <pre>
 * Σᵢⱼ = −Σₖ Σᵢₖ Uₖ        Σⱼⱼ = (Lⱼⱼ Lⱼⱼᵀ)⁻¹ − Σₖ Σₖⱼᵀ Uₖ
 * </pre>
 */
public final class SelectedInverse {
    private static final int BLOCK = BlockCholesky.BLOCK;

    private final FactorPattern pattern;
    private double[] values = {};
    private double[] scaled = {};

    /** Where a row lies in the current column. An entry counts only if that slot leads back to it. */
    private int[] slotOfRow = {};

    public SelectedInverse(FactorPattern pattern) {
        this.pattern = pattern;
    }

    /** Works in place, so the factor is gone afterwards. */
    public void invert(BlockCholesky factorised) {
        values = factorised.values();
        slotOfRow = Buffers.atLeast(slotOfRow, pattern.size);
        for (int column = pattern.size - 1; column >= 0; column--) {
            int diagonal = pattern.columnStart[column];
            int end = pattern.columnStart[column + 1];
            scale(diagonal, end);
            for (int slot = diagonal + 1; slot < end; slot++) {
                subtractColumn(slot, diagonal, end);
            }
            for (int slot = diagonal + 1; slot < end; slot++) {
                subtractTransposed(BLOCK * diagonal, BLOCK * slot, BLOCK * (slot - diagonal));
            }
        }
    }

    /** Moves the column's U to {@code scaled}, and leaves (Lⱼⱼ Lⱼⱼᵀ)⁻¹ and zeros in its place. */
    private void scale(int diagonal, int end) {
        double[] v = values;
        int d = BLOCK * diagonal;
        double m00 = v[d], m11 = v[d + 4], m22 = v[d + 8];
        double m10 = -v[d + 3] * m00 * m11;
        double m21 = -v[d + 7] * m11 * m22;
        double m20 = -(v[d + 6] * m00 + v[d + 7] * m10) * m22;
        scaled = Buffers.atLeast(scaled, BLOCK * (end - diagonal));
        for (int a = d + BLOCK; a < BLOCK * end; a += 3) {
            scaled[a - d] = v[a] * m00 + v[a + 1] * m10 + v[a + 2] * m20;
            scaled[a - d + 1] = v[a + 1] * m11 + v[a + 2] * m21;
            scaled[a - d + 2] = v[a + 2] * m22;
            v[a] = v[a + 1] = v[a + 2] = 0;
        }
        for (int slot = diagonal + 1; slot < end; slot++) {
            slotOfRow[pattern.rowOfSlot[slot]] = slot;
        }
        v[d] = m00 * m00 + m10 * m10 + m20 * m20;
        v[d + 1] = v[d + 3] = m10 * m11 + m20 * m21;
        v[d + 2] = v[d + 6] = m20 * m22;
        v[d + 4] = m11 * m11 + m21 * m21;
        v[d + 5] = v[d + 7] = m21 * m22;
        v[d + 8] = m22 * m22;
    }

    /** Uses each Σᵢₖ of the column k that {@code ofK} lies in, for both Σᵢⱼ and Σₖⱼ. */
    private void subtractColumn(int ofK, int diagonal, int end) {
        int k = pattern.rowOfSlot[ofK];
        int left = end - ofK;
        for (int slot = pattern.columnStart[k]; left > 0; slot++) {
            int row = pattern.rowOfSlot[slot];
            int ofI = slotOfRow[row];
            if (ofI >= ofK && ofI < end && pattern.rowOfSlot[ofI] == row) {
                left--;
                subtract(BLOCK * ofI, BLOCK * slot, BLOCK * (ofK - diagonal));
                if (ofI != ofK) {
                    subtractTransposed(BLOCK * ofK, BLOCK * slot, BLOCK * (ofI - diagonal));
                }
            }
        }
    }

    /** Takes a block times a U off the target. */
    private void subtract(int target, int block, int u) {
        double[] v = values;
        for (int row = 0; row < 3; row++) {
            subtractRow(target + 3 * row, v[block + 3 * row], v[block + 3 * row + 1], v[block + 3 * row + 2], u);
        }
    }

    private void subtractTransposed(int target, int block, int u) {
        double[] v = values;
        for (int row = 0; row < 3; row++) {
            subtractRow(target + 3 * row, v[block + row], v[block + 3 + row], v[block + 6 + row], u);
        }
    }

    private void subtractRow(int at, double x, double y, double z, int u) {
        double[] s = scaled;
        double first = x * s[u] + y * s[u + 3] + z * s[u + 6];
        double second = x * s[u + 1] + y * s[u + 4] + z * s[u + 7];
        double third = x * s[u + 2] + y * s[u + 5] + z * s[u + 8];
        values[at] -= first;
        values[at + 1] -= second;
        values[at + 2] -= third;
    }

    /** Row by row, for one node or for two that an edge joins. */
    public double[] block(int rowNode, int columnNode) {
        int at = BLOCK * (rowNode == columnNode ? pattern.diagonalSlot(rowNode) : pattern.slot(rowNode, columnNode));
        boolean asStored = pattern.column(rowNode) >= pattern.column(columnNode);
        double[] block = new double[BLOCK];
        for (int i = 0; i < BLOCK; i++) {
            block[i] = values[at + (asStored ? i : i % 3 * 3 + i / 3)];
        }
        return block;
    }
}
