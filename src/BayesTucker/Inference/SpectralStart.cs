using BayesTucker.Classic;
using BayesTucker.Kernels;
using BayesTucker.Observations;
using BayesTucker.Tensors;

namespace BayesTucker.Inference;

/// <summary>A sequentially truncated HOSVD of complete data, cut well beyond the last eigenvalue that stands out of the noise.</summary>
internal sealed class SpectralStart(Problem problem, DenseObservations data, RankLimits limits)
{
    /// <summary>Up to this size a mode's Gram matrix is cheaper to form than to apply, and up to the next, to solve in full.</summary>
    private const int Formed = 512, Solved = 128;

    private const int FirstCount = 36, KrylovSteps = 4, Margin = 8;

    private readonly Workspace _workspace = problem.Workspace;

    /// <summary>Orthonormal columns for each mode, at least <paramref name="least"/> where the limits allow.</summary>
    public MatrixView[] Bases(int[] least)
    {
        var modes = problem.Settings.Modes;
        var bases = new MatrixView[modes.Length];
        double energy = data.SumOfSquares;
        for (int n = bases.Length - 1; n >= 0; n--)
        {
            using var scope = _workspace.Scope();
            (var basis, energy) = modes[n].FixedFactor is null ? Leading(bases, n, modes[n].IsRankFixed ? modes[n].Limit : least[n], energy) : (default, energy);
            bases[n] = basis.Data is null ? default : basis.Copy();
        }

        int[] width = limits.Allow([.. bases.Select(basis => basis.Columns)]);
        return [.. bases.Select((basis, n) => basis.Data is null ? basis : basis.ColumnRange(0, width[n]).Copy())];
    }

    /// <summary>
    /// The largest k whose eigenvalue lies above the Marchenko–Pastur edge of the noise that the first k leave.
    /// An overestimate costs only time.
    /// </summary>
    internal static int SignalCount(ReadOnlySpan<double> values, double energy, double rows, double columns)
    {
        int count = 0;
        for (int k = 1; k <= values.Length && k < Math.Min(rows, columns); k++)
        {
            energy -= values[k - 1];
            double variance = Math.Max(energy / ((rows - k) * (columns - k)), 1e-14 * values[0] / columns);
            count = values[k - 1] > 1.02 * variance * Math.Pow(Math.Sqrt(rows - k) + Math.Sqrt(columns - k), 2) ? k : count;
        }

        return count;
    }

    private (MatrixView Basis, double Energy) Leading(MatrixView[] bases, int mode, int least, double energy)
    {
        int size = data.Shape[mode], limit = problem.Settings.Modes[mode].Limit;
        double columns = Shapes.Cells([.. bases.Select((basis, n) => basis.Data is null ? data.Shape[n] : basis.Columns)]) / size;
        var gram = size <= Formed ? data.Products.Gram(bases, mode) : default;
        for (int count = size <= Solved ? limit : Math.Min(limit, Math.Max(least, FirstCount)); ;)
        {
            double[] values = new double[count];
            var vectors = size <= Solved
                ? _workspace.LeadingRows(gram, count, values).T
                : _workspace.LeadingEigen(size, count, Apply, values, problem.Settings.Seed, KrylovSteps);
            int signal = SignalCount(values, energy, size, columns), width = Math.Min(limit, Math.Max(least, signal + (signal / 4) + Margin));
            if (width <= count)
            {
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
            else
            {
                data.Products.GramTimes(bases, mode, x, y);
            }
        }
    }
}
