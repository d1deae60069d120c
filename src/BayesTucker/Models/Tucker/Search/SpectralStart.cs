using BayesTucker.Classic;
using BayesTucker.Inference;
using BayesTucker.Kernels;
using BayesTucker.Observations;
using BayesTucker.Tensors;

namespace BayesTucker.Search;

/// <summary>What the spectrum of complete data offers a start.</summary>
/// <param name="Factors">Orthogonal columns of unit mean square for each mode.</param>
/// <param name="Width">Their numbers, and whether a limit cut them.</param>
/// <param name="HasGap">True if, in every mode, the signal ended far above the noise.</param>
/// <param name="NoiseShare">A low estimate of the noise's share of the sum of squares.</param>
/// <param name="RestShare">The largest share of the sum of squares that a mode's first component leaves.</param>
internal sealed record SpectralFindings(
    MatrixView[] Factors, AllowedRank Width, bool HasGap, double NoiseShare, double RestShare);

/// <summary>
/// A sequentially truncated HOSVD of complete data, cut well beyond the last eigenvalue that stands out of the noise.
/// </summary>
internal sealed class SpectralStart(Problem problem, DenseProducts data, RankLimits limits)
{
    /// <summary>
    /// Set by timing: up to this size a Gram matrix is cheaper to form than to apply, and up to the next, to solve in full.
    /// </summary>
    private const int Formed = 512, Solved = 128;

    /// <summary>Empirical: the eigenpairs to ask for first, and the Krylov steps, which the sweeps will refine.</summary>
    private const int FirstCount = 36, KrylovSteps = 4;

    /// <summary>An unfolding is kept if it takes at most 64 MB, and at most this share of the memory.</summary>
    private const double MostKept = 1 << 23, KeptShare = 0.125;

    /// <summary>Empirical: spare columns for components hidden in the noise. There is one more for every four found.</summary>
    private const int Spare = 8, SpareAfterGap = 4, FoundPerSpare = 4;

    /// <summary>Empirical: the ratio of neighbouring eigenvalues that counts as a gap.</summary>
    private const double Gap = 4;

    /// <summary>
    /// Empirical: noise may pass the law's edge by up to this factor, because the spare columns of the modes before were chosen
    /// for their large noise.
    /// </summary>
    private const double Chance = 2;

    /// <summary>
    /// Empirical: a sample has this many columns per row, from at least this many slices of at least this many columns.
    /// </summary>
    private const int SampledColumns = 24, SampledSlices = 24, SliceColumns = 64;

    /// <summary>A larger sample saves too little to risk being wasted.</summary>
    private const double MostSampled = 1.0 / 3;

    /// <summary>Noise alone takes one slice in a hundred million this far above the median.</summary>
    private const double StandardErrors = 5.6;

    /// <summary>Set by timing: beyond this many cells the passes over the data make up a fit's time.</summary>
    private const int LargeCells = 1 << 22;

    private readonly Workspace _workspace = problem.Workspace;
    private readonly int[] _shape = problem.Data.Shape;

    public bool IsLarge => problem.Data.Count > LargeCells;

    /// <summary>Finds at least <paramref name="least"/> columns for each mode, where the limits allow.</summary>
    public SpectralFindings Find(int[] least)
    {
        var modes = problem.Modes;
        var bases = new MatrixView[modes.Length];
        double energy = data.SumOfSquares, stretch = 1;
        var (hasGap, noiseShare, restShare) = (true, 1.0, 0.0);
        for (int n = bases.Length - 1; n >= 0; n--)
        {
            if (modes[n].FixedFactor is null)
            {
                using var scope = _workspace.Scope();
                int width = modes[n].IsRankFixed ? modes[n].Limit : least[n];
                var found = (n == bases.Length - 1 ? FromSample(n, width) : null) ?? FromAll(bases, n, width, energy);
                (bases[n], energy) = (Widening.WithUnitMeanSquare(found.Basis), found.Energy * found.Basis.Rows);
                (hasGap, noiseShare) = (hasGap && found.HasGap, Math.Min(noiseShare, found.NoiseShare * stretch));
                restShare = Math.Max(restShare, found.RestShare);
                stretch *= (double)found.Basis.Rows / found.Basis.Columns;
            }
        }

        var allowed = limits.Allow([.. bases.Select(basis => basis.Columns)]);
        MatrixView Factor(MatrixView basis, int n) => modes[n].FixedFactor ?? basis.ColumnRange(0, allowed.Rank[n]).Copy();
        return new SpectralFindings([.. bases.Select(Factor)], allowed, hasGap, noiseShare, restShare);
    }

    /// <summary>True if a gap follows the signal, but for any last eigenvalues that may have passed the edge by chance.</summary>
    private static bool EndsInGap(double[] values, int signal)
    {
        int clear = signal < values.Length ? signal : 0;
        while (clear > 0 && values[clear - 1] < Chance * values[signal])
        {
            clear--;
        }

        return clear > 0 && values[clear - 1] > Gap * values[clear];
    }

    private static double Trace(MatrixView gram) => Enumerable.Range(0, gram.Rows).Sum(i => gram[i, i]);

    /// <summary>
    /// The first Gram matrix is the dearest step of a large fit. A sample of the slices will do if it shows a clear gap, because
    /// the first sweep sees all of them. The next mode must form its own Gram matrix, since the sample cannot tell it the energy.
    /// </summary>
    private Subspace? FromSample(int mode, int least)
    {
        int size = _shape[mode];
        double perSlice = Shapes.Cells(_shape.AsSpan(1..mode));
        double share = Math.Max(SampledColumns * size / perSlice, SampledSlices) / _shape[0];
        bool isNextFormed = _shape[mode - 1] <= Formed && problem.Modes[mode - 1].FixedFactor is null;
        if (size is <= Solved or > Formed || perSlice < SliceColumns || share > MostSampled || !isNextFormed)
        {
            return null;
        }

        Subspace? From(int[] slices) => FromGram(data.Slabs.GramOfSlices(slices), mode, least, slices.Length * perSlice)
            is { HasGap: true } found && found.Basis.Columns < size ? found : null;

        // Multiples of the golden ratio spread the sample evenly, and follow no period that the data may have.
        int[] sample = Array.FindAll([.. Enumerable.Range(0, _shape[0])], slice => slice * 0.6180339887498949 % 1 < share);
        var first = From(sample);
        int[] missed = first is { Basis: var basis } ? Unexplained(basis, perSlice, sample.Length) : [];
        return missed.Length == 0 ? first : From([.. sample.Union(missed)]);
    }

    /// <summary>Up to so many slices of which a basis leaves more than noise would. They may hold a component.</summary>
    private int[] Unexplained(MatrixView basis, double columnsPerSlice, int most)
    {
        double[] leftovers = data.Slabs.Leftovers(Widening.WithUnitMeanSquare(basis)), sorted = [.. leftovers];
        Array.Sort(sorted);
        double spread = Math.Sqrt(2 / (columnsPerSlice * (basis.Rows - basis.Columns)));
        double limit = Math.Max(sorted[^(most + 1)], sorted[sorted.Length / 2] * (1 + (StandardErrors * spread)));
        return Array.FindAll([.. Enumerable.Range(0, leftovers.Length)], slice => leftovers[slice] > limit);
    }

    private Subspace FromAll(MatrixView[] bases, int mode, int least, double energy)
    {
        int size = _shape[mode];
        double columns = Shapes.Cells([.. bases.Select((basis, n) => basis.Data is null ? _shape[n] : basis.Columns)]) / size;
        if (size <= Formed)
        {
            return FromGram(data.Slabs.Gram(bases, mode), mode, least, columns);
        }

        // Mode 0 comes last, when little is left of the others. If that can be kept, one pass over the data serves every step.
        if (mode == 0 && size * columns <= Math.Min(MostKept, KeptShare * problem.Settings.MemoryLimit / sizeof(double)))
        {
            var unfolding = data.Slabs.Project(bases).AsMatrix();
            void Times(MatrixView x, MatrixView y) =>
                _workspace.Backend.Multiply(unfolding, _workspace.Multiply(unfolding.T, x), y);
            return FromProducts(Times, mode, least, columns, energy);
        }

        return FromProducts((x, y) => data.Slabs.GramTimes(bases, mode, x, y), mode, least, columns, energy);
    }

    private Subspace FromGram(MatrixView gram, int mode, int least, double columns)
    {
        double energy = Trace(gram);
        if (gram.Rows > Solved)
        {
            return FromProducts((x, y) => _workspace.Backend.Multiply(gram, x, y), mode, least, columns, energy);
        }

        double[] values = new double[problem.Modes[mode].Limit];
        var vectors = _workspace.LeadingRows(gram, values.Length, values).T;
        int signal = MarchenkoPastur.SignalCount(values, energy, gram.Rows, columns);
        return Subspace.Cut(vectors, values, energy, signal, Width(mode, values, signal, least));
    }

    /// <summary>Asks for more eigenpairs until they reach past the signal and its margin.</summary>
    private Subspace FromProducts(Action<MatrixView, MatrixView> gramTimes, int mode, int least, double columns, double energy)
    {
        int size = _shape[mode], limit = problem.Modes[mode].Limit;
        for (int count = Math.Min(limit, Math.Max(least, FirstCount)); ;)
        {
            double[] values = new double[count];
            var vectors = _workspace.LeadingEigen(size, count, gramTimes, values, problem.Options.Seed, KrylovSteps);
            int signal = MarchenkoPastur.SignalCount(values, energy, size, columns), width = Width(mode, values, signal, least);
            if (width <= count)
            {
                return Subspace.Cut(vectors, values, energy, signal, width);
            }

            count = signal < count ? width : Math.Min(limit, 3 * count);
        }
    }

    /// <summary>Every spare column is dear in a large tensor, and after a gap few are needed.</summary>
    private int Width(int mode, double[] values, int signal, int least)
    {
        int spare = IsLarge && EndsInGap(values, signal) ? SpareAfterGap : (signal / FoundPerSpare) + Spare;
        return Math.Min(problem.Modes[mode].Limit, Math.Max(least, signal + spare));
    }

    /// <summary>Orthonormal columns, the energy that they keep, and what one mode's spectrum says.</summary>
    private readonly record struct Subspace(MatrixView Basis, double Energy, double NoiseShare, double RestShare, bool HasGap)
    {
        public static Subspace Cut(MatrixView vectors, double[] values, double energy, int signal, int width) => new(
            vectors.ColumnRange(0, width),
            values.Take(width).Sum(),
            signal > 0 ? (1 - (values.Take(signal).Sum() / energy)) * vectors.Rows / (vectors.Rows - signal) : 1,
            energy > 0 ? 1 - (values[0] / energy) : 1,
            width == vectors.Rows || EndsInGap(values, signal));
    }
}
