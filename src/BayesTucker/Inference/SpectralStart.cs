using BayesTucker.Classic;
using BayesTucker.Kernels;
using BayesTucker.Observations;
using BayesTucker.Tensors;

namespace BayesTucker.Inference;

/// <summary>
/// A sequentially truncated HOSVD of complete data, cut well beyond the last eigenvalue that stands out of the noise.
/// </summary>
internal sealed class SpectralStart(Problem problem, DenseObservations data, RankLimits limits)
{
    /// <summary>
    /// Up to this size a mode's Gram matrix is cheaper to form than to apply, and up to the next, to solve in full.
    /// </summary>
    private const int Formed = 512, Solved = 128;

    private const int FirstCount = 36, KrylovSteps = 4, MostKept = 1 << 23, Margin = 8;

    /// <summary>The ratio of neighbouring eigenvalues that counts as a gap.</summary>
    private const double Gap = 4;

    private readonly Workspace _workspace = problem.Workspace;

    /// <summary>True if, in every mode of the last <see cref="Factors"/>, the signal ended far above the noise.</summary>
    public bool HasGap { get; private set; }

    /// <summary>
    /// Orthogonal columns of unit mean square for each mode, at least <paramref name="least"/> where the limits allow.
    /// </summary>
    public MatrixView[] Factors(int[] least)
    {
        var modes = problem.Settings.Modes;
        var bases = new MatrixView[modes.Length];
        double energy = data.SumOfSquares;
        HasGap = true;
        for (int n = bases.Length - 1; n >= 0; n--)
        {
            if (modes[n].FixedFactor is null)
            {
                using var scope = _workspace.Scope();
                var (basis, kept) = Leading(bases, n, modes[n].IsRankFixed ? modes[n].Limit : least[n], energy);
                (bases[n], energy) = (Widening.Stretched(basis), kept * basis.Rows);
            }
        }

        int[] width = limits.Allow([.. bases.Select(basis => basis.Columns)]);
        return [.. bases.Select((basis, n) => modes[n].FixedFactor ?? basis.ColumnRange(0, width[n]).Copy())];
    }

    private (MatrixView Basis, double Energy) Leading(MatrixView[] bases, int mode, int least, double energy)
    {
        int size = data.Shape[mode], limit = problem.Settings.Modes[mode].Limit;
        double columns = Shapes.Cells([.. bases.Select((basis, n) => basis.Data is null ? data.Shape[n] : basis.Columns)]) / size;
        var gram = size <= Formed ? data.Products.Gram(bases, mode) : default;

        // Mode 0 comes last, when little is left of the others. If that can be kept, one pass over the data serves every step.
        bool keeps = mode == 0 && size > Formed && size * columns <= Math.Min(MostKept, problem.Settings.MemoryLimit / 64);
        var unfolding = keeps ? data.Products.Project(bases).AsMatrix() : default;
        for (int count = size <= Solved ? limit : Math.Min(limit, Math.Max(least, FirstCount)); ;)
        {
            double[] values = new double[count];
            var vectors = size <= Solved
                ? _workspace.LeadingRows(gram, count, values).T
                : _workspace.LeadingEigen(size, count, Apply, values, problem.Settings.Seed, KrylovSteps);
            int signal = MarchenkoPastur.SignalCount(values, energy, size, columns);
            int width = Math.Min(limit, Math.Max(least, signal + (signal / 4) + Margin));
            if (width <= count)
            {
                HasGap &= width == size || (signal > 0 && signal < count && values[signal - 1] > Gap * values[signal]);
                return (vectors.ColumnRange(0, width), values.Take(width).Sum());
            }

            count = signal < count ? width : Math.Min(limit, 3 * count);
        }

        void Apply(MatrixView x, MatrixView y)
        {
            if (size <= Formed)
            {
                _workspace.Backend.Multiply(gram, x, y);
            }
            else if (keeps)
            {
                _workspace.Backend.Multiply(unfolding, _workspace.Multiply(unfolding.T, x), y);
            }
            else
            {
                data.Products.GramTimes(bases, mode, x, y);
            }
        }
    }
}
