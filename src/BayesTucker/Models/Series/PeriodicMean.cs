using System.Numerics.Tensors;
using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Series;

/// <summary>Each channel's mean at each phase of a period, as a matrix with a row for each phase.</summary>
internal static class PeriodicMean
{
    /// <summary>
    /// Averages the cycles of a complete series. Each harmonic is shrunk by the share of its power that the differences between
    /// the cycles explain, so a period that is not there does no harm.
    /// </summary>
    public static MatrixView Estimate(MatrixView series, int start, int end, int period, Workspace workspace)
    {
        using var scope = workspace.Scope();
        int channels = series.Columns, cycles = (end - start) / period;
        MatrixView basis = Harmonics(period, start, workspace);
        MatrixView mean = workspace.Zeros(period, channels), squares = workspace.Zeros(period, channels);
        var cycle = workspace.Matrix(period, channels);
        for (int k = 0; k < cycles; k++)
        {
            workspace.Cancellation.ThrowIfCancellationRequested();
            workspace.Backend.Multiply(basis, series.RowRange(start + (k * period), period), cycle);
            Elementwise.AddScaled(1.0 / cycles, cycle.Span, mean.Span);
            Elementwise.Square(cycle.Span);
            Elementwise.AddScaled(1.0 / cycles, cycle.Span, squares.Span);
        }

        for (int first = 1; first < period; first += 2)
        {
            Shrink(mean.RowRange(first, Math.Min(2, period - first)),
                squares.RowRange(first, Math.Min(2, period - first)), cycles);
        }

        var profile = new MatrixView(period, channels);
        workspace.Backend.Multiply(Harmonics(period, 0, workspace).T, mean, profile);
        return profile;
    }

    /// <summary>The plain average of the readings at each phase, with one reading's worth of pull towards zero.</summary>
    public static MatrixView OfReadings(GappedSeries series, int period)
    {
        MatrixView sums = new(period, series.Channels), counts = new(period, series.Channels);
        counts.Span.Fill(1);
        var values = series.Values.Span;
        for (int i = 0, slot = 0; i < values.Length; i++, slot = slot + 1 < sums.Data.Length ? slot + 1 : 0)
        {
            if (!double.IsNaN(values[i]))
            {
                sums.Data[slot] += values[i];
                counts.Data[slot]++;
            }
        }

        TensorPrimitives.Divide(sums.Span, counts.Span, sums.Span);
        return sums;
    }

    /// <summary>Adds a multiple of the mean to a series.</summary>
    public static void Add(double factor, MatrixView profile, MatrixView series)
    {
        for (int t = 0; t < series.Rows; t += profile.Rows)
        {
            int rows = Math.Min(profile.Rows, series.Rows - t);
            Elementwise.AddScaled(factor, profile.RowRange(0, rows).Span, series.RowRange(t, rows).Span);
        }
    }

    /// <summary>The Wiener gain of one harmonic, from a channel's own ratio of power to noise and that of all channels.</summary>
    private static void Shrink(MatrixView mean, MatrixView squares, int cycles)
    {
        double[] ratios = new double[mean.Columns];
        for (int c = 0; c < ratios.Length; c++)
        {
            double power = 0, total = 0;
            for (int i = 0; i < mean.Rows; i++)
            {
                (power, total) = (power + (mean[i, c] * mean[i, c]), total + squares[i, c]);
            }

            ratios[c] = power * (cycles - 1) / (Math.Max(total - power, 1e-12 * total) + double.Epsilon);
        }

        // With few cycles the noise is itself uncertain, and chance alone gives a ratio above 1.
        double freedom = 2.0 * (cycles - 1), chance = freedom > 2 ? freedom / (freedom - 2) : freedom + 1,
            pooled = ratios.Average();
        for (int c = 0; c < ratios.Length; c++)
        {
            double gain = cycles > 1 ? Math.Max(0, 1 - (chance / ((ratios[c] + pooled) / 2))) : 0;
            for (int i = 0; i < mean.Rows; i++)
            {
                mean[i, c] *= gain;
            }
        }
    }

    /// <summary>
    /// Orthonormal rows over one period from a given step on: a constant, then each harmonic's cosine and sine.
    /// </summary>
    private static MatrixView Harmonics(int period, int start, Workspace workspace)
    {
        var basis = workspace.Matrix(period, period);
        var waves = Enumerable.Range(0, period).Select(i => double.SinCosPi(2.0 * i / period)).ToArray();
        for (int i = 0; i < period; i++)
        {
            int harmonic = (i + 1) / 2;
            double size = Math.Sqrt((i == 0 || 2 * harmonic == period ? 1.0 : 2.0) / period);
            var row = basis.Row(i);
            for (int t = 0, angle = (int)((long)start * harmonic % period); t < period; t++)
            {
                row[t] = size * (i > 0 && i % 2 == 0 ? waves[angle].SinPi : waves[angle].CosPi);
                angle += angle + harmonic < period ? harmonic : harmonic - period;
            }
        }

        return basis;
    }
}
