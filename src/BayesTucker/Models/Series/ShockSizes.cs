using System.Numerics.Tensors;
using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Series;

/// <summary>
/// What a filled series says about the variance of its shocks. A variance is a product of three factors: one for the phase and
/// channel, one that all channels share at that time, and one for the channel at that time. Each is a sum of squared shocks over
/// their degrees of freedom, pulled towards 1.
/// </summary>
internal sealed class ShockSizes
{
    // The pulls, in degrees of freedom. The first makes a lone shock Student's t with 4, the usual choice for heavy tails.
    // The second expects a phase's variance to lie within about a fifth of the pooled one.
    private const double LocalPrior = 4;
    private const double PhasePrior = 50;

    private readonly MatrixView _squares, _freedom;

    /// <param name="series">The gaps.</param>
    /// <param name="centred">The series less its periodic mean, with the posterior means in the gaps.</param>
    /// <param name="model">The autoregression.</param>
    /// <param name="variances">The shocks' variances under which the gaps were filled.</param>
    /// <param name="workspace">Holds the result until its present scope ends.</param>
    public ShockSizes(GappedSeries series, MatrixView centred, Autoregression model, MatrixView variances, Workspace workspace)
    {
        int steps = series.Steps, channels = series.Channels;
        (_squares, _freedom) = (workspace.Matrix(steps, channels), workspace.Matrix(steps, channels));
        model.ToShocks(centred, _squares, workspace);
        Elementwise.Square(_squares.Span);

        // A reading brings one degree of freedom. The shocks since the reading before share it, as they would in a random walk.
        double[] totals = new double[channels];
        for (int t = 0; t < steps; t++)
        {
            Span<double> values = series.Values.Row(t), given = variances.Row(t), sums = _freedom.Row(t);
            for (int c = 0; c < channels; c++)
            {
                sums[c] = totals[c] + given[c];
                totals[c] = double.IsNaN(values[c]) ? sums[c] : 0;
            }
        }

        Array.Fill(totals, double.PositiveInfinity);
        for (int t = steps - 1; t >= 0; t--)
        {
            Span<double> values = series.Values.Row(t), given = variances.Row(t), shares = _freedom.Row(t);
            for (int c = 0; c < channels; c++)
            {
                totals[c] = double.IsNaN(values[c]) ? totals[c] : shares[c];
                shares[c] = given[c] / totals[c];
            }
        }

        // The first shocks lack their past, and say nothing about the others' size.
        int opening = Math.Min(steps, SeriesSettings.MostShortLags);
        _squares.RowRange(0, opening).Span.Clear();
        _freedom.RowRange(0, opening).Span.Clear();
    }

    /// <summary>
    /// Leaves the level of each channel to the shocks' covariance. Otherwise EM would multiply that level at every step, in a
    /// channel with too few readings to hold it.
    /// </summary>
    public static void Normalise(MatrixView variances)
    {
        double[] levels = new double[variances.Columns];
        for (int t = 0; t < variances.Rows; t++)
        {
            Elementwise.AddScaled(1 / Total(variances.Row(t)), variances.Row(t), levels);
        }

        for (int t = 0; t < variances.Rows; t++)
        {
            TensorPrimitives.Divide(variances.Row(t), levels, variances.Row(t));
        }

        Elementwise.Scale(variances.Span.Length / Total(variances.Span), variances.Span);
    }

    /// <summary>The factor for each phase and channel. Its mean is 1.</summary>
    public MatrixView ByPhase(int period)
    {
        int channels = _squares.Columns;
        MatrixView squares = new(period, channels), freedom = new(period, channels);
        for (int t = 0; t < _squares.Rows; t++)
        {
            Elementwise.AddScaled(1, _squares.Row(t), squares.Row(t % period));
            Elementwise.AddScaled(1, _freedom.Row(t), freedom.Row(t % period));
        }

        double level = (Total(squares.Span) + 1) / (Total(freedom.Span) + 1);
        for (int phase = 0; phase < period; phase++)
        {
            double shared = (Total(squares.Row(phase)) + (PhasePrior * level)) / (Total(freedom.Row(phase)) + PhasePrior);
            for (int c = 0; c < channels; c++)
            {
                squares[phase, c] = (squares[phase, c] + (PhasePrior * shared)) / (freedom[phase, c] + PhasePrior);
            }
        }

        Normalise(squares);
        return squares;
    }

    /// <summary>The variance of every shock.</summary>
    public void Variances(MatrixView byPhase, SeriesSettings settings, MatrixView variances, Workspace workspace)
    {
        using var scope = workspace.Scope();
        int steps = variances.Rows, channels = variances.Columns;
        variances.Span.Clear();
        PeriodicMean.Add(1, byPhase, variances);
        MatrixView squares = workspace.Matrix(steps, channels), freedom = workspace.Copy(_freedom);
        if (settings.SharedMemory > 0)
        {
            TensorPrimitives.Divide(_squares.Span, variances.Span, squares.Span);
            MatrixView sums = workspace.Matrix(steps, 1), counts = workspace.Matrix(steps, 1);
            for (int t = 0; t < steps; t++)
            {
                (sums[t, 0], counts[t, 0]) = (Total(squares.Row(t)), Total(freedom.Row(t)));
            }

            LocalRatio(sums, counts, settings.SharedMemory, workspace);
            for (int t = 0; t < steps; t++)
            {
                Elementwise.Scale(sums[t, 0], variances.Row(t));
            }
        }

        if (settings.OwnMemory > 0)
        {
            TensorPrimitives.Divide(_squares.Span, variances.Span, squares.Span);
            LocalRatio(squares, freedom, settings.OwnMemory, workspace);
            Elementwise.Multiply(squares.Span, variances.Span);
        }
    }

    public static double Total(ReadOnlySpan<double> values)
    {
        double sum = 0;
        foreach (double value in values)
        {
            sum += value;
        }

        return sum;
    }

    /// <summary>Overwrites the squares with their local ratio to the degrees of freedom.</summary>
    private static void LocalRatio(MatrixView squares, MatrixView freedom, double memory, Workspace workspace)
    {
        foreach (var sums in (ReadOnlySpan<MatrixView>)[squares, freedom])
        {
            using var scope = workspace.Scope();
            double decay = Math.Exp(-1 / memory);
            var later = workspace.Copy(sums);
            for (int t = 1, back = sums.Rows - 2; t < sums.Rows; t++, back--)
            {
                Elementwise.AddScaled(decay, sums.Row(t - 1), sums.Row(t));
                Elementwise.AddScaled(decay, later.Row(back + 1), later.Row(back));
            }

            Elementwise.AddScaled(decay, later.Span[sums.Columns..], sums.Span[..^sums.Columns]);
            TensorPrimitives.Add(sums.Span, LocalPrior, sums.Span);
        }

        TensorPrimitives.Divide(squares.Span, freedom.Span, squares.Span);
    }
}
