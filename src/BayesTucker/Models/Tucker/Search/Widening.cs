using BayesTucker.Classic;
using BayesTucker.Inference;
using BayesTucker.Kernels;
using BayesTucker.Observations;
using BayesTucker.Tensors;

namespace BayesTucker.Search;

/// <summary>
/// Builds starting points from the present subspaces and the leading directions of what they leave of the data.
/// </summary>
internal sealed class Widening(Problem problem)
{
    /// <summary>Empirical: the least width of a first start, and the number of directions that are computed first.</summary>
    private const int FirstWidth = 6, FirstCount = 16;

    /// <summary>Empirical: spare columns for components hidden in the noise. There is one more for every five found.</summary>
    private const int Spare = 2, FoundPerSpare = 5;

    /// <summary>Empirical: the mean of the data counts as a component when it holds this share of the sum of squares.</summary>
    private const double LevelShare = 0.01;

    private readonly Workspace _workspace = problem.Workspace;
    private readonly IObservations _data = problem.Data;
    private readonly ModeSettings[] _modes = problem.Modes;

    /// <summary>
    /// The first start, a little wider than the directions that stand out of the noise. A common level is taken out before they
    /// are found, because with gaps it would show the pattern of the mask rather than that of the data.
    /// </summary>
    /// <param name="allow">Turns the widths that are wished for into those that the limits allow.</param>
    /// <param name="noisePrecision">τ.</param>
    public StartingPoint First(Func<int[], int[]> allow, double noisePrecision)
    {
        double level = _data.Level * _data.Level > LevelShare ? _data.Level : 0;
        var core = new TensorView(new[] { level }, Array.ConvertAll(_modes, _ => 1));
        var ones = Array.ConvertAll(_data.Shape, size => new MatrixView(Elementwise.Ones(size), 0, size, 1));
        var known = new MatrixView[_modes.Length];
        var found = new (MatrixView Directions, int Width)[_modes.Length];
        int[] least = allow(Array.ConvertAll(_modes, _ => FirstWidth));
        for (int n = 0; n < _modes.Length; n++)
        {
            known[n] = Join(n, ones[n].ColumnRange(0, level == 0 ? 0 : 1));
            if (_modes[n].FixedFactor is null)
            {
                using var spectrum = new ResidualSpectrum(problem, n, core, ones, known[n]);
                found[n] = LeadingDirections(spectrum, known[n].Columns, least[n], _modes[n].Limit);
            }
        }

        int[] rank = allow(Array.ConvertAll(found, mode => mode.Width));
        MatrixView Basis(int width, int n) =>
            _modes[n].FixedFactor is not null ? default
            : problem.Options.Start == FactorStart.Random ? RandomBasis(n, width)
            : Join(n, known[n], found[n].Directions.ColumnRange(0, width - known[n].Columns));
        return On([.. rank.Select(Basis)], core, ones, noisePrecision);
    }

    /// <summary>The same reconstruction on more components.</summary>
    public StartingPoint Widen(Posterior q, int[] rank, double noisePrecision)
    {
        MatrixView Basis(int width, int n)
        {
            var known = _modes[n].FixedFactor is null ? Join(n, q.Factors[n].Mean) : default;
            if (known.Data is null || width == known.Columns)
            {
                return known;
            }

            using var spectrum = Spectrum(q, n, known);
            return Join(n, known, spectrum.Directions(new double[width - known.Columns]));
        }

        return On([.. rank.Select(Basis)], q.Core.Mean, q.Means, noisePrecision) with
        {
            Smoothness = Array.ConvertAll(q.Factors, factor => factor.Smoothness),
            Weights = q.Noise.Weights,
        };
    }

    /// <summary>A starting point with the given factors and a core of zeros.</summary>
    public static StartingPoint From(MatrixView[] factors, double noisePrecision) =>
        new(new TensorView(Array.ConvertAll(factors, factor => factor.Columns)), factors, noisePrecision);

    /// <summary>Factors of the given widths that point nowhere in particular.</summary>
    public MatrixView[] RandomFactors(int[] widths) =>
        [.. widths.Select((width, n) => _modes[n].FixedFactor ?? WithUnitMeanSquare(RandomBasis(n, width)))];

    /// <summary>An orthonormal basis of each factor.</summary>
    public MatrixView[] Bases(Posterior q) => [.. q.Factors.Select((factor, n) => Join(n, factor.Mean))];

    /// <summary>Orthonormalising replaces columns of zeros by random ones.</summary>
    private MatrixView RandomBasis(int mode, int width) => Join(mode, new MatrixView(_data.Shape[mode], width));

    /// <summary>True if the residual is plainly noise in every mode that could still grow.</summary>
    public bool IsResidualNoise(Posterior q) => Enumerable.Range(0, _modes.Length)
        .All(n => q.Factors[n].Rank == _modes[n].Limit || IsPlainNoise(q, n));

    /// <summary>Columns of unit mean square, as the prior with λ = 1 expects.</summary>
    public static MatrixView WithUnitMeanSquare(MatrixView basis)
    {
        var factor = basis.Copy();
        Elementwise.Scale(Math.Sqrt(factor.Rows), factor.Span);
        return factor;
    }

    /// <summary>The width that one mode wishes for, and enough directions to fill it after the known ones.</summary>
    private static (MatrixView Directions, int Width) LeadingDirections(
        ResidualSpectrum spectrum, int known, int least, int limit)
    {
        for (int count = Math.Min(Math.Max(least, FirstCount), limit); count > known; count = Math.Min(3 * count, limit))
        {
            double[] values = new double[count - known];
            var directions = spectrum.Directions(values);
            int clear = known + (least < limit ? spectrum.SignalCount(values) : 0);
            int width = Math.Clamp(clear + (clear / FoundPerSpare) + Spare, least, limit);
            if (width <= count)
            {
                return (directions, width);
            }
        }

        return (default, known);
    }

    private bool IsPlainNoise(Posterior q, int mode)
    {
        using var spectrum = Spectrum(q, mode, Join(mode, q.Factors[mode].Mean));
        return spectrum.IsPlainNoise();
    }

    private ResidualSpectrum Spectrum(Posterior q, int mode, MatrixView known) => new(problem, mode, q.Core.Mean, q.Means, known);

    /// <summary>The columns of both matrices side by side, made orthonormal.</summary>
    private MatrixView Join(int mode, MatrixView first, MatrixView second = default)
    {
        var basis = new MatrixView(first.Rows, first.Columns + second.Columns);
        first.CopyTo(basis.ColumnRange(0, first.Columns));
        if (second.Columns > 0)
        {
            second.CopyTo(basis.ColumnRange(first.Columns, second.Columns));
        }

        if (basis.Columns > 0)
        {
            _workspace.Orthonormalise(basis, unchecked(problem.Options.Seed + mode));
        }

        return basis;
    }

    /// <summary>A start with the given orthonormal bases, whose core is the projection of a Tucker tensor on them.</summary>
    private StartingPoint On(MatrixView[] bases, TensorView core, MatrixView[] factors, double noisePrecision)
    {
        using var scope = _workspace.Scope();
        var start = From([.. bases.Select((basis, n) => _modes[n].FixedFactor ?? WithUnitMeanSquare(basis))], noisePrecision);
        var changes = new MatrixView[bases.Length];
        for (int n = 0; n < bases.Length; n++)
        {
            if (_modes[n].FixedFactor is { } given)
            {
                changes[n] = given.Columns == factors[n].Columns ? default : _workspace.Zeros(given.Columns, factors[n].Columns);
                continue;
            }

            changes[n] = _workspace.Multiply(start.Factors[n].T, factors[n]);
            Elementwise.Scale(1.0 / factors[n].Rows, changes[n].Span);
        }

        _workspace.Multiply(core, changes, start.Core);
        return start;
    }
}
