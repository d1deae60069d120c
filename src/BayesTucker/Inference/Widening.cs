using BayesTucker.Classic;
using BayesTucker.Kernels;
using BayesTucker.Observations;
using BayesTucker.Tensors;

namespace BayesTucker.Inference;

/// <summary>Builds starting points from today's subspaces and the leading directions of what they leave of the data.</summary>
internal sealed class Widening(Problem problem)
{
    private const int KrylovSteps = 5;

    /// <summary>A residual is plainly noise if its top eigenvalue is within this factor of the one that random signs give.</summary>
    private const double NoiseMargin = 1.15;

    /// <summary>The mean of the data counts as a component when it holds this share of the sum of squares.</summary>
    private const double LevelShare = 0.01;

    private readonly Workspace _workspace = problem.Workspace;
    private readonly IObservations _data = problem.Data;

    /// <summary>
    /// The first guess. A common level is taken out before the directions are found, because with gaps it would
    /// show the pattern of the mask rather than that of the data.
    /// </summary>
    public Guess First(int[] rank, double noisePrecision)
    {
        double level = _data is EntryObservations { Level: var mean } && mean * mean > LevelShare ? mean : 0;
        var core = new TensorView(new[] { level }, Array.ConvertAll(rank, _ => 1));
        MatrixView[] ones = Array.ConvertAll(_data.Shape, size => Enumerable.Repeat(1.0, size).ToArray().AsRow().RowAsMatrix(0, size, 1));
        bool isRandom = problem.Settings.Start == FactorStart.Random;
        MatrixView[] bases = [.. rank.Select((width, n) => isRandom ? RandomBasis(n, width) : Extend(core, ones, n, level == 0 ? 0 : 1, width))];
        return On(bases, core, ones, noisePrecision);
    }

    /// <summary>The same reconstruction on more components.</summary>
    public Guess Widen(Posterior q, int[] rank, double noisePrecision)
    {
        MatrixView[] bases = [.. rank.Select((width, n) => Extend(q.Core.Mean, q.Means, n, q.Factors[n].Rank, width))];
        return On(bases, q.Core.Mean, q.Means, noisePrecision) with
        {
            Smoothness = Array.ConvertAll(q.Factors, factor => factor.Roughness?.Smoothness ?? default),
        };
    }

    /// <summary>A guess with the given orthonormal bases and a core of zeros.</summary>
    public Guess On(MatrixView[] bases, double noisePrecision)
    {
        MatrixView[] factors = [.. bases.Select((basis, n) => problem.Settings.Modes[n].FixedFactor ?? Stretched(basis))];
        return new Guess(new TensorView(Array.ConvertAll(factors, factor => factor.Columns)), factors, noisePrecision, _data.Scale);
    }

    public MatrixView RandomBasis(int mode, int width)
    {
        var basis = new MatrixView(_data.Shape[mode], width);
        _workspace.Orthonormalise(basis, unchecked(problem.Settings.Seed + mode));
        return basis;
    }

    /// <summary>True if no mode's residual has a direction that stands out from those of noise of the same sizes.</summary>
    public bool IsResidualNoise(Posterior q)
    {
        for (int n = 0; n < q.Factors.Length; n++)
        {
            if (q.Factors[n].Rank < problem.Settings.Modes[n].Limit)
            {
                using var scope = _workspace.Scope();
                var residual = _data.Residual(n, q.Core.Mean, q.Means);
                var known = Basis(q.Factors[n].Mean, n, q.Factors[n].Rank, q.Factors[n].Rank);
                double[] found = [0], control = [0];
                Leading(residual, known, found);
                if (!residual.TryScramble())
                {
                    return false;
                }

                Leading(residual, known, control);
                if (found[0] > NoiseMargin * control[0])
                {
                    return false;
                }
            }
        }

        return true;
    }

    /// <summary>Columns of unit mean square, as the prior with λ = 1 expects.</summary>
    private static MatrixView Stretched(MatrixView basis)
    {
        var factor = basis.Copy();
        Elementwise.Scale(Math.Sqrt(factor.Rows), factor.Span);
        return factor;
    }

    private Guess On(MatrixView[] bases, TensorView core, MatrixView[] factors, double noisePrecision)
    {
        using var scope = _workspace.Scope();
        var guess = On(bases, noisePrecision);
        var changes = new MatrixView[bases.Length];
        for (int n = 0; n < bases.Length; n++)
        {
            if (problem.Settings.Modes[n].FixedFactor is { } given)
            {
                changes[n] = given.Columns == factors[n].Columns ? default : _workspace.Zeros(given.Columns, factors[n].Columns);
                continue;
            }

            changes[n] = _workspace.Multiply(guess.Factors[n].T, factors[n]);
            Elementwise.Scale(1.0 / factors[n].Rows, changes[n].Span);
        }

        _workspace.Multiply(core, changes, guess.Core);
        return guess;
    }

    /// <summary>Room for <paramref name="width"/> columns, of which the first are an orthonormal basis of the factor's first.</summary>
    private MatrixView Basis(MatrixView factor, int mode, int kept, int width)
    {
        var basis = new MatrixView(factor.Rows, width);
        factor.ColumnRange(0, kept).CopyTo(basis.ColumnRange(0, kept));
        if (kept > 0)
        {
            _workspace.Orthonormalise(basis.ColumnRange(0, kept), unchecked(problem.Settings.Seed + mode));
        }

        return basis;
    }

    private MatrixView Extend(TensorView core, MatrixView[] factors, int mode, int kept, int width)
    {
        if (problem.Settings.Modes[mode].FixedFactor is not null)
        {
            return default;
        }

        var basis = Basis(factors[mode], mode, kept, width);
        if (width > kept)
        {
            using var scope = _workspace.Scope();
            Leading(_data.Residual(mode, core, factors), basis.ColumnRange(0, kept), new double[width - kept]).CopyTo(basis.ColumnRange(kept, width - kept));
            _workspace.Orthonormalise(basis, unchecked(problem.Settings.Seed + mode));
        }

        return basis;
    }

    /// <summary>The leading eigenpairs of the residual's Gram matrix outside the known columns.</summary>
    private MatrixView Leading(IResidual residual, MatrixView known, double[] values)
    {
        return _workspace.LeadingEigen(known.Rows, values.Length, Apply, values, problem.Settings.Seed, KrylovSteps);

        void Apply(MatrixView x, MatrixView y)
        {
            x = _workspace.Copy(x);
            RemoveKnown(x);
            residual.GramTimes(x, y);
            RemoveKnown(y);
        }

        void RemoveKnown(MatrixView x)
        {
            if (known.Columns > 0)
            {
                Elementwise.AddScaled(-1, _workspace.Multiply(known, _workspace.Multiply(known.T, x)).Span, x.Span);
            }
        }
    }
}
