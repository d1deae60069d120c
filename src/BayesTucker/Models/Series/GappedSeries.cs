using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Series;

/// <summary>Time steps by channels, with NaN in the gaps, and a list of those gaps in the order of time.</summary>
internal sealed class GappedSeries
{
    private readonly int[] _before;

    public GappedSeries(MatrixView values)
    {
        Values = values;
        _before = new int[values.Rows + 1];
        List<int> gaps = [];
        for (int t = 0; t < values.Rows; t++)
        {
            var row = values.Row(t);
            for (int c = 0; c < row.Length; c++)
            {
                if (double.IsNaN(row[c]))
                {
                    gaps.Add((t * row.Length) + c);
                }
            }

            _before[t + 1] = gaps.Count;
        }

        Gaps = [.. gaps];
    }

    public MatrixView Values { get; }

    /// <summary>The offset of each gap in <see cref="Values"/>.</summary>
    public int[] Gaps { get; }

    public int Steps => Values.Rows;

    public int Channels => Values.Columns;

    /// <summary>The number of gaps before a step, which may lie outside the series.</summary>
    public int GapsBefore(int step) => _before[Math.Clamp(step, 0, Steps)];

    /// <summary>The steps from the first with a reading to the last.</summary>
    public (int Start, int End) ObservedSteps()
    {
        int start = 0, end = Steps;
        for (; start < end && _before[start + 1] - _before[start] == Channels; start++)
        {
        }

        for (; end > start && _before[end] - _before[end - 1] == Channels; end--)
        {
        }

        return (start, end);
    }

    /// <summary>
    /// For each channel, the share of its correlations to believe. That takes more readings than there are channels.
    /// </summary>
    public double[] Trust()
    {
        double[] readings = new double[Channels];
        Array.Fill(readings, Steps);
        foreach (int gap in Gaps)
        {
            readings[gap % Channels]--;
        }

        return Array.ConvertAll(readings, count => 1 / (1 + Math.Pow(Channels / count, 2)));
    }

    /// <summary>Copies the entries at the gaps out of a matrix of this shape.</summary>
    public void Gather(MatrixView matrix, Span<double> atGaps)
    {
        var all = matrix.Span;
        for (int i = 0; i < Gaps.Length; i++)
        {
            atGaps[i] = all[Gaps[i]];
        }
    }

    /// <summary>Adds to the entries at the gaps in a matrix of this shape.</summary>
    public void AddAtGaps(ReadOnlySpan<double> atGaps, MatrixView matrix)
    {
        var all = matrix.Span;
        for (int i = 0; i < Gaps.Length; i++)
        {
            all[Gaps[i]] += atGaps[i];
        }
    }

    /// <summary>For each gap, the steps to the nearest reading of its channel.</summary>
    public int[] Depths()
    {
        int[] depths = new int[Steps * Channels];
        foreach (int gap in Gaps)
        {
            depths[gap] = gap < Channels ? Steps : depths[gap - Channels] + 1;
        }

        for (int i = Gaps.Length - 1; i >= 0; i--)
        {
            int gap = Gaps[i];
            depths[gap] = gap + Channels < depths.Length ? Math.Min(depths[gap], depths[gap + Channels] + 1) : depths[gap];
        }

        return Array.ConvertAll(Gaps, gap => depths[gap]);
    }

    /// <summary>
    /// The changes from step to step of the first channels, as rows of length 1. A change that a gap hides counts as zero.
    /// Centring takes out their mean, such as a meter's usual rise.
    /// </summary>
    public MatrixView Changes(int start, int end, int channels, bool areCentred = false)
    {
        var changes = new MatrixView(channels, Math.Max(1, end - start - 1));
        for (int c = 0; c < channels; c++)
        {
            var row = changes.Row(c);
            double mean = areCentred ? MeanChange(start, end, c) : 0;
            for (int t = start + 1; t < end; t++)
            {
                double change = Values[t, c] - Values[t - 1, c];
                row[t - start - 1] = double.IsNaN(change) ? 0 : change - mean;
            }

            Elementwise.Scale(1 / Math.Sqrt(Elementwise.Dot(row, row) + double.Epsilon), row);
        }

        return changes;
    }

    /// <summary>A first fill: a periodic mean, plus a straight line across each gap in what it leaves.</summary>
    public MatrixView Interpolated(MatrixView mean)
    {
        var filled = Values.Copy();
        PeriodicMean.Add(-1, mean, filled);
        for (int c = 0; c < Channels; c++)
        {
            for (int t = 0, last = -1; t <= Steps; t++)
            {
                if (t < Steps && double.IsNaN(filled[t, c]))
                {
                    continue;
                }

                double before = last < 0 ? 0 : filled[last, c], after = t < Steps ? filled[t, c] : 0;
                for (int s = last + 1; s < t; s++)
                {
                    filled[s, c] = before + ((after - before) * (s - last) / (t - last));
                }

                last = t;
            }
        }

        PeriodicMean.Add(1, mean, filled);
        return filled;
    }

    private double MeanChange(int start, int end, int channel) => Enumerable.Range(start + 1, Math.Max(end - start - 1, 0))
        .Select(t => Values[t, channel] - Values[t - 1, channel]).Where(double.IsFinite).DefaultIfEmpty().Average();
}
