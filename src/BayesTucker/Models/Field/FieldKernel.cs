using BayesTucker.Kernels;
using MathNet.Numerics;

namespace BayesTucker.Field;

/// <summary>One scale of a field's variation.</summary>
/// <param name="Metric">F, by which a lag has the length |Fᵀ·lag|.</param>
/// <param name="Mixing">A factor of the channels' covariance.</param>
/// <param name="Smooth">The share of the variance that has a slope.</param>
/// <param name="Smoother">The share of that which also has a curvature.</param>
internal sealed record KernelTerm(MatrixView Metric, MatrixView Mixing, double Smooth, double Smoother)
{
    public MatrixView Covariance { get; } = LogCholesky.Square(Mixing);

    public MaternTerm Correlation { get; } = new(Metric, Smooth, Smooth * Smoother * MaternTerm.Smoothest);
}

/// <summary>
/// The covariance of two readings in standard units: a sum of terms, each with its own metric, smoothness and covariance of the
/// channels, and white noise. It is a function of free numbers: each term's in that order, and then each channel's noise.
/// </summary>
internal sealed class FieldKernel
{
    /// <summary>The least noise variance, which keeps every solve well within double precision.</summary>
    private const double NoiseFloor = 1e-8;

    private readonly double[] _variances;

    public FieldKernel(double[] numbers, int axes, int channels)
    {
        (Numbers, Axes, Channels) = (numbers, axes, channels);
        Noise = [.. numbers[^channels..].Select(number => NoiseFloor + Math.Exp(2 * number))];
        Terms = [.. numbers[..^channels].Chunk(TermSize(axes, channels)).Select(own => new KernelTerm(
            LogCholesky.Factor(own, axes, 3), LogCholesky.Factor(own.AsSpan(LogCholesky.Count(axes) + 2), channels, channels),
            SpecialFunctions.Logistic(own[LogCholesky.Count(axes)]),
            SpecialFunctions.Logistic(own[LogCholesky.Count(axes) + 1])))];
        _variances = [.. Noise.Select((noise, channel) => noise + Terms.Sum(term => term.Covariance[channel, channel]))];
    }

    public double[] Numbers { get; }

    public int Axes { get; }

    public int Channels { get; }

    public KernelTerm[] Terms { get; }

    /// <summary>The variance of each channel's white noise.</summary>
    public double[] Noise { get; }

    /// <summary>The length of the sums that <see cref="AddSlopes"/> keeps.</summary>
    public int SlopeCount => (Terms.Length * TermSlopes) + Channels;

    private int TermSlopes => MaternTerm.SlopeCount + (Channels * Channels);

    public static int TermSize(int axes, int channels) => LogCholesky.Count(axes) + 2 + LogCholesky.Count(channels);

    /// <summary>A start for learning: a short term, and one that reaches far along each axis.</summary>
    public static FieldKernel Start(int axes, int channels)
    {
        List<double> numbers = [];
        int terms = axes + 1;
        for (int term = 0; term < terms; term++)
        {
            int along = term - 1;
            numbers.AddRange(
                Triangle(axes, axis => Math.Log(term == 0 ? 0.6 : along >= axes ? 0.02 : axis == along ? 0.03 : 0.15), 0));
            numbers.AddRange([term == 0 ? 1 : 0, 0]);
            numbers.AddRange(Triangle(channels, _ => Math.Log(0.5), 0));
        }

        return new FieldKernel([.. numbers, .. Enumerable.Repeat(Math.Log(0.1), channels)], axes, channels);

        static IEnumerable<double> Triangle(int size, Func<int, double> diagonal, double below) =>
            Enumerable.Range(0, size).SelectMany(i => Enumerable.Repeat(below, i).Append(diagonal(i)));
    }

    /// <summary>The kernel whose value at a lag is this one's at Aᵀ·lag.</summary>
    public FieldKernel Warped(MatrixView a)
    {
        var (numbers, factor) = (Numbers.ToArray(), new MatrixView(Axes, Axes));
        foreach (var (t, term) in Terms.Index())
        {
            SmallProducts.Multiply(a, term.Metric.RowRange(0, Axes).ColumnRange(0, Axes), factor);
            LogCholesky.Write(factor, numbers.AsSpan(t * TermSize(Axes, Channels)));
        }

        return new FieldKernel(numbers, Axes, Channels);
    }

    /// <summary>The variance of a reading.</summary>
    public double Variance(int channel) => _variances[channel];

    /// <summary>The sum over the channels of each one's covariance with itself at a lag.</summary>
    public double TotalCovariance(Site lag)
    {
        var origin = new MatrixView(3, MaternTerm.Padded(1));
        Span<double> gain = stackalloc double[origin.Columns], sum = stackalloc double[origin.Columns];
        foreach (var term in Terms)
        {
            gain[0] = Enumerable.Range(0, Channels).Sum(channel => term.Covariance[channel, channel]);
            term.Correlation.Add((lag.X, lag.Y, lag.Z), origin, gain, sum);
        }

        return sum[0];
    }

    /// <summary>The lower triangle of the covariance of some readings. The rows must be padded.</summary>
    public void Covariance(SiteList sites, MatrixView result)
    {
        Fill(sites, sites, result, lower: true);
        for (int i = 0; i < sites.Count; i++)
        {
            result[i, i] += Noise[sites.Sites[i].Channel];
        }
    }

    /// <summary>The covariance of two lists without the noise. The rows must be padded.</summary>
    public void CrossCovariance(SiteList rows, SiteList columns, MatrixView result) => Fill(rows, columns, result, lower: false);

    /// <summary>Adds the slopes of Σ weights[i, j] K[i, j]. The weights are zero above the diagonal, and padded.</summary>
    public void AddSlopes(SiteList sites, MatrixView weights, Span<double> sums)
    {
        int width = sites.Coordinates.Columns;
        Span<double> gains = stackalloc double[Channels * width], byGain = stackalloc double[Channels * width];
        for (int t = 0; t < Terms.Length; t++)
        {
            var own = sums.Slice(t * TermSlopes, TermSlopes);
            var correlation = Terms[t].Correlation;
            Gains(Terms[t], sites, gains);
            byGain.Clear();
            for (int i = 0; i < sites.Count; i++)
            {
                int row = sites.Sites[i].Channel * width;
                correlation.AddSlopes(
                    sites.Position(i), sites.Coordinates, gains[row..], weights.Row(i)[..MaternTerm.Padded(i + 1)],
                    byGain[row..], own);
            }

            for (int channel = 0; channel < Channels; channel++)
            {
                for (int j = 0; j < sites.Count; j++)
                {
                    own[MaternTerm.SlopeCount + (channel * Channels) + sites.Sites[j].Channel] += byGain[(channel * width) + j];
                }
            }
        }

        for (int i = 0; i < sites.Count; i++)
        {
            sums[SlopeCount - Channels + sites.Sites[i].Channel] += weights[i, i];
        }
    }

    /// <summary>The slopes by <see cref="Numbers"/>, from the sums of <see cref="AddSlopes"/>.</summary>
    public double[] Gradient(double[] sums)
    {
        double[] gradient = new double[Numbers.Length];
        foreach (var (t, term) in Terms.Index())
        {
            double[] own = sums[(t * TermSlopes)..((t + 1) * TermSlopes)];
            var slopes = gradient.AsSpan(t * TermSize(Axes, Channels));
            LogCholesky.Chain(term.Metric, Axes, (i, j) => own[LogCholesky.Count(Math.Max(i, j)) + Math.Min(i, j)], slopes);

            slopes = slopes[LogCholesky.Count(Axes)..];
            double byLinear = own[MaternTerm.SlopeCount - 2], byCurved = own[MaternTerm.SlopeCount - 1] * MaternTerm.Smoothest;
            slopes[0] = (byLinear + (byCurved * term.Smoother)) * term.Smooth * (1 - term.Smooth);
            slopes[1] = byCurved * term.Smooth * term.Smoother * (1 - term.Smoother);
            LogCholesky.Chain(term.Mixing, Channels, (i, j) => own[MaternTerm.SlopeCount + (i * Channels) + j], slopes[2..]);
        }

        for (int back = 1; back <= Channels; back++)
        {
            gradient[^back] = sums[^back] * 2 * (Noise[^back] - NoiseFloor);
        }

        return gradient;
    }

    private void Fill(SiteList rows, SiteList columns, MatrixView result, bool lower)
    {
        int width = columns.Coordinates.Columns;
        Span<double> gains = stackalloc double[Channels * width];
        result.Clear();
        foreach (var term in Terms)
        {
            var correlation = term.Correlation;
            Gains(term, columns, gains);
            for (int i = 0; i < rows.Count; i++)
            {
                var row = result.Row(i)[..(lower ? MaternTerm.Padded(i + 1) : width)];
                correlation.Add(rows.Position(i), columns.Coordinates, gains[(rows.Sites[i].Channel * width)..], row);
            }
        }
    }

    /// <summary>A padded row for each channel: its covariance in a term with the channel of each site.</summary>
    private void Gains(KernelTerm term, SiteList sites, Span<double> gains)
    {
        for (int channel = 0; channel < Channels; channel++)
        {
            Span<double> row = gains[(channel * sites.Coordinates.Columns)..], covariance = term.Covariance.Row(channel);
            for (int j = 0; j < sites.Count; j++)
            {
                row[j] = covariance[sites.Sites[j].Channel];
            }
        }
    }
}
