namespace BayesTucker.Kernels;

/// <summary>
/// The inner loops over observed entries, on the calling thread. Every matrix is row-major. Rows that are added or
/// multiplied as vectors have a length from <see cref="Pad"/>, and hold zeros in the padding.
/// </summary>
internal static class FibreKernels
{
    /// <summary>Rounds a row length up to a whole number of vectors.</summary>
    public static int Pad(int length) => (length + 3) & ~3;

    /// <summary>C[f] = Σₖ U[rows[f], k] B[k]: contracts one mode for each child of a node. B and C are padded.</summary>
    public static void Expand(MatrixView u, ReadOnlySpan<int> rows, MatrixView b, MatrixView c)
    {
        for (int f = 0; f < rows.Length; f++)
        {
            c.Row(f).Clear();
            for (int k = 0; k < b.Rows; k++)
            {
                AddScaled(u[rows[f], k], b.Row(k), c.Row(f));
            }
        }
    }

    /// <summary>B[k] = Σ_f U[rows[f], k] C[f], or +=: the adjoint of <see cref="Expand"/>.</summary>
    public static void Collapse(MatrixView u, ReadOnlySpan<int> rows, MatrixView c, MatrixView b, bool accumulate)
    {
        for (int k = 0; k < b.Rows; k++)
        {
            if (!accumulate)
            {
                b.Row(k).Clear();
            }

            for (int f = 0; f < rows.Length; f++)
            {
                AddScaled(u[rows[f], k], c.Row(f), b.Row(k));
            }
        }
    }

    /// <summary>x[e] = T[f]·U[rows[e]] for each entry e in starts[f]..starts[f + 1], for every row f of T.</summary>
    public static void Evaluate(MatrixView t, MatrixView u, ReadOnlySpan<int> starts, ReadOnlySpan<int> rows, Span<double> x)
    {
        for (int f = 0; f < t.Rows; f++)
        {
            for (int e = starts[f]; e < starts[f + 1]; e++)
            {
                x[e] = Dot(t.Row(f), u.Row(rows[e]));
            }
        }
    }

    /// <summary>S[f] = Σₑ x[e] U[rows[e]]: the adjoint of <see cref="Evaluate"/>.</summary>
    public static void Gather(MatrixView s, MatrixView u, ReadOnlySpan<int> starts, ReadOnlySpan<int> rows, ReadOnlySpan<double> x)
    {
        for (int f = 0; f < s.Rows; f++)
        {
            s.Row(f).Clear();
            for (int e = starts[f]; e < starts[f + 1]; e++)
            {
                AddScaled(x[e], u.Row(rows[e]), s.Row(f));
            }
        }
    }

    /// <summary>
    /// Replaces T[f] with Σₑ w[e] (T[f]·U[rows[e]] − y[e]) U[rows[e]] in one pass.
    /// Empty <paramref name="values"/> stand for zeros, and empty <paramref name="weights"/> for ones.
    /// </summary>
    public static void Backproject(
        MatrixView t, MatrixView u, ReadOnlySpan<int> starts, ReadOnlySpan<int> rows, ReadOnlySpan<double> values, ReadOnlySpan<double> weights)
    {
        Span<double> sum = new double[t.Columns];
        for (int f = 0; f < t.Rows; f++)
        {
            sum.Clear();
            for (int e = starts[f]; e < starts[f + 1]; e++)
            {
                double misfit = Dot(t.Row(f), u.Row(rows[e])) - (values.IsEmpty ? 0 : values[e]);
                AddScaled(weights.IsEmpty ? misfit : weights[e] * misfit, u.Row(rows[e]), sum);
            }

            sum.CopyTo(t.Row(f));
        }
    }

    /// <summary>For each run j and each entry e in starts[j]..starts[j + 1]: B[rows[j]] += x[e] T[fibres[e]].</summary>
    public static void AddToRows(
        MatrixView t, ReadOnlySpan<int> rows, ReadOnlySpan<int> starts, ReadOnlySpan<int> fibres, ReadOnlySpan<double> x, MatrixView b)
    {
        for (int j = 0; j < rows.Length; j++)
        {
            for (int e = starts[j]; e < starts[j + 1]; e++)
            {
                AddScaled(x[e], t.Row(fibres[e]), b.Row(rows[j]));
            }
        }
    }

    /// <summary>T[fibres[e]] += x[e] B[rows[j]]: the adjoint of <see cref="AddToRows"/>.</summary>
    public static void AddToFibres(
        MatrixView t, ReadOnlySpan<int> rows, ReadOnlySpan<int> starts, ReadOnlySpan<int> fibres, ReadOnlySpan<double> x, MatrixView b)
    {
        for (int j = 0; j < rows.Length; j++)
        {
            for (int e = starts[j]; e < starts[j + 1]; e++)
            {
                AddScaled(x[e], b.Row(rows[j]), t.Row(fibres[e]));
            }
        }
    }

    /// <summary>
    /// Adds each run's normal equations to row rows[j] of <paramref name="equations"/>, read as (rank + 1) × T.Columns.
    /// With v = T[fibres[e]], the lower triangle of the first rank rows gains Σ w v vᵀ and the last row Σ w y v.
    /// What lies above the diagonal is unspecified. Empty <paramref name="weights"/> stand for ones.
    /// </summary>
    public static void AddNormalEquations(
        MatrixView t, int rank, ReadOnlySpan<int> rows, ReadOnlySpan<int> starts, ReadOnlySpan<int> fibres,
        ReadOnlySpan<double> values, ReadOnlySpan<double> weights, MatrixView equations)
    {
        for (int j = 0; j < rows.Length; j++)
        {
            for (int e = starts[j]; e < starts[j + 1]; e++)
            {
                var v = t.Row(fibres[e]);
                for (int a = 0; a <= rank; a++)
                {
                    double factor = (weights.IsEmpty ? 1 : weights[e]) * (a < rank ? v[a] : values[e]);
                    AddScaled(factor, v, equations.Row(rows[j]).Slice(a * v.Length, v.Length));
                }
            }
        }
    }

    private static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y) => System.Numerics.Tensors.TensorPrimitives.Dot(x, y);

    private static void AddScaled(double factor, ReadOnlySpan<double> x, Span<double> sum) =>
        System.Numerics.Tensors.TensorPrimitives.MultiplyAdd(x, factor, sum, sum);
}
