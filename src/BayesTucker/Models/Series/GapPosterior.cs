using System.Numerics;
using System.Numerics.Tensors;
using BayesTucker.Kernels;
using BayesTucker.Tensors;
using MathNet.Numerics.Distributions;

namespace BayesTucker.Series;

/// <summary>
/// The joint Gaussian of a series' gaps under an autoregression, in scratch memory. Where long lags make the band too wide
/// to factorise, conjugate gradients solve it, preconditioned by the factor for an autoregression with the short lags alone.
/// </summary>
internal sealed class GapPosterior : IPreconditioned
{
    /// <summary>The widest band worth factorising for a mean: it costs about as much as conjugate gradients.</summary>
    public const int WidestForMeans = 96;

    /// <summary>The widest band worth factorising for exact variances: 2 KB for each gap.</summary>
    public const int WidestForVariances = 256;

    // Twice the gain in log density is a squared error in posterior standard deviations. This leaves under 0.01 of one.
    private const double EnoughForEachGap = 1e-5;
    private const int MostSteps = 200;

    // The paired draws that correct the short model's variances, and the gaps' worth of trust in a pooled correction.
    private const int Probes = 4;
    private const double PooledGaps = 30;

    private readonly GappedSeries _series;
    private readonly Autoregression _model, _factorised;
    private readonly MatrixView _weights, _factorisedWeights;
    private readonly EnvelopeCholesky _factor;
    private readonly Workspace _workspace;

    /// <param name="series">The gaps.</param>
    /// <param name="model">The autoregression.</param>
    /// <param name="shortModel">One like it that has only short lags.</param>
    /// <param name="variances">The variance of each shock.</param>
    /// <param name="widest">The widest band to factorise for the whole model.</param>
    /// <param name="workspace">Holds the factor until its present scope ends.</param>
    public GapPosterior(
        GappedSeries series, Autoregression model, Autoregression shortModel, MatrixView variances, int widest,
        Workspace workspace)
    {
        (_series, _model, _workspace) = (series, model, workspace);
        _factorised = GapPrecision.Width(series, model.Lags[^1]) <= widest ? model : shortModel;
        _weights = Weights(model, variances);
        _factorisedWeights = IsExact ? _weights : Weights(shortModel, variances);
        _factor = GapPrecision.Factor(series, _factorised, _factorisedWeights, workspace);
    }

    private bool IsExact => ReferenceEquals(_model, _factorised);

    /// <summary>Replaces the finite guesses in the gaps of a series by their means.</summary>
    public void Fill(MatrixView filled)
    {
        using var scope = _workspace.Scope();
        var gradient = _workspace.Tensor([_series.Gaps.Length]);
        Gradient(filled, gradient.Span);
        Elementwise.Scale(-1, gradient.Span);
        Solve(gradient);
        _series.AddAtGaps(gradient.Span, filled);
    }

    /// <summary>How far the means move when the gradient at the gaps changes.</summary>
    public double[] Response(double[] pull)
    {
        var shift = new TensorView(Array.ConvertAll(pull, value => -value), new[] { pull.Length });
        Solve(shift);
        return shift.Span.ToArray();
    }

    /// <summary>One draw of the gaps, less their mean, from a seed for each channel's shocks.</summary>
    public double[] Draw(int[] seeds) => Draw(Noise(seeds), whole: true);

    /// <summary>One draw of the gaps, less their mean.</summary>
    public double[] Draw(Random random) => Draw(Seeds(random));

    /// <summary>The variance of each gap. This uses the factor up.</summary>
    public double[] Variances()
    {
        double[] variances = new double[_series.Gaps.Length];
        if (IsExact)
        {
            _factor.InvertDiagonal(variances);
            return variances;
        }

        double[] whole = new double[variances.Length], part = new double[variances.Length];
        var random = new Random(0);
        for (int probe = 0; probe < Probes; probe++)
        {
            double[] noise = Noise(Seeds(random)), a = Draw(noise, whole: true), b = Draw(noise, whole: false);
            TensorPrimitives.MultiplyAdd(a, a, whole, whole);
            TensorPrimitives.MultiplyAdd(b, b, part, part);
        }

        _factor.InvertDiagonal(variances);
        Correct(variances, whole, part);
        return variances;
    }

    public void Apply(TensorView x, TensorView result)
    {
        _workspace.Cancellation.ThrowIfCancellationRequested();
        using var scope = _workspace.Scope();
        var series = _workspace.Zeros(_series.Steps, _series.Channels);
        _series.AddAtGaps(x.Span, series);
        Gradient(series, result.Span);
    }

    public void Precondition(TensorView x, TensorView result)
    {
        x.Span.CopyTo(result.Span);
        _factor.Solve(result.Span);
    }

    /// <summary>
    /// Scales variances by the ratio of two models' squared draws, pooled over gaps of like depth in a channel.
    /// </summary>
    private void Correct(double[] variances, double[] whole, double[] part)
    {
        int channels = _series.Channels;
        int[] classes = Array.ConvertAll(_series.Depths(), depth => BitOperations.Log2((uint)depth));
        MatrixView above = new(32, channels + 1), below = new(32, channels + 1);
        for (int i = 0; i < variances.Length; i++)
        {
            foreach (int c in (ReadOnlySpan<int>)[_series.Gaps[i] % channels, channels])
            {
                above[classes[i], c] += whole[i] / variances[i];
                below[classes[i], c] += part[i] / variances[i];
            }
        }

        for (int i = 0; i < variances.Length; i++)
        {
            // The errors of neighbouring gaps are alike, so deep gaps count for less.
            int k = classes[i], c = _series.Gaps[i] % channels;
            double trust = Probes * PooledGaps * (1 << k), pooled = (above[k, channels] + Probes) / (below[k, channels] + Probes);
            variances[i] *= (above[k, c] + (trust * pooled)) / (below[k, c] + trust);
        }
    }

    private MatrixView Weights(Autoregression model, MatrixView variances)
    {
        var weights = _workspace.Copy(variances);
        for (int t = 0, k = 0; t < Math.Min(weights.Rows, model.Lags[^1]); t++)
        {
            k += model.Lags[k] == t ? 1 : 0;
            Elementwise.Multiply(model.Opening.Row(k), weights.Row(t));
        }

        TensorPrimitives.ReciprocalSqrt(weights.Span, weights.Span);
        return weights;
    }

    private int[] Seeds(Random random) => [.. Enumerable.Range(0, _series.Channels).Select(_ => random.Next())];

    private double[] Noise(int[] seeds)
    {
        double[] noise = new double[_series.Steps * _series.Channels], channel = new double[_series.Steps];
        for (int c = 0; c < seeds.Length; c++)
        {
            Normal.Samples(new Random(seeds[c]), channel, 0, 1);
            for (int t = 0; t < channel.Length; t++)
            {
                noise[(t * seeds.Length) + c] = channel[t];
            }
        }

        return noise;
    }

    private double[] Draw(double[] noise, bool whole)
    {
        using var scope = _workspace.Scope();
        MatrixView shocks = _workspace.Matrix(_series.Steps, _series.Channels),
            image = _workspace.Matrix(shocks.Rows, shocks.Columns);
        TensorPrimitives.Multiply(noise, (whole ? _weights : _factorisedWeights).Span, shocks.Span);
        (whole ? _model : _factorised).FromShocks(shocks, image, _workspace);
        var draw = _workspace.Tensor([_series.Gaps.Length]);
        _series.Gather(image, draw.Span);
        if (whole)
        {
            Solve(draw);
        }
        else
        {
            _factor.Solve(draw.Span);
        }

        return draw.Span.ToArray();
    }

    /// <summary>The gradient, at the gaps, of half the sum of the squared weighted shocks.</summary>
    private void Gradient(MatrixView series, Span<double> gradient)
    {
        using var scope = _workspace.Scope();
        MatrixView shocks = _workspace.Matrix(series.Rows, series.Columns),
            image = _workspace.Matrix(series.Rows, series.Columns);
        _model.ToShocks(series, shocks, _workspace);
        Elementwise.Multiply(_weights.Span, shocks.Span);
        Elementwise.Multiply(_weights.Span, shocks.Span);
        _model.FromShocks(shocks, image, _workspace);
        _series.Gather(image, gradient);
    }

    private void Solve(TensorView b)
    {
        if (IsExact)
        {
            _factor.Solve(b.Span);
            return;
        }

        using var scope = _workspace.Scope();
        var residual = _workspace.Scaled(b, 1);
        b.Span.Clear();
        ConjugateGradient.Improve(_workspace, this, b, residual, MostSteps, EnoughForEachGap * b.Length);
    }
}
