using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace BayesTucker.Tests.Unmixing;

/// <summary>Planted mixtures: random amounts of substances whose spectra are overlapping bands of unit length.</summary>
internal sealed record Mixtures(Matrix<double>[] Factors)
{
    public static readonly UnmixOptions OneThread = new() { Fit = new TuckerOptions { Threads = 1 } };

    public int Count => Factors[0].ColumnCount;

    public static Mixtures Of(int count, int[] shape, int seed)
    {
        var random = new Random(seed);
        Matrix<double> Bands(int size)
        {
            double[] centres = [.. Enumerable.Range(0, count).Select(r => 0.15 + (0.7 * r / Math.Max(count - 1, 1)))];
            random.Shuffle(centres);
            double[] widths = [.. centres.Select(_ => 0.1 + (0.1 * random.NextDouble()))];
            return Matrix<double>.Build
                .Dense(size, count, (i, r) => Math.Exp(-Math.Pow(((i / (size - 1.0)) - centres[r]) / widths[r], 2)))
                .NormalizeColumns(2);
        }

        return new([Matrix<double>.Build.Random(shape[0], count, new Gamma(2, 1, random)), .. shape[1..].Select(Bands)]);
    }

    public Mixtures With(int mode, Matrix<double> factor) => new([.. Factors.Select((old, n) => n == mode ? factor : old)]);

    public DenseTensor Signal() => DenseTensor.FromFunction([.. Factors.Select(factor => factor.RowCount)], index =>
    {
        double sum = 0;
        for (int r = 0; r < Count; r++)
        {
            double product = 1;
            for (int n = 0; n < index.Length; n++)
            {
                product *= Factors[n].At(index[n], r);
            }

            sum += product;
        }

        return sum;
    });

    /// <summary>The signal with noise of a share of its root mean square, and gaps.</summary>
    public DenseTensor Measure(double noise, double missing = 0, int seed = 0)
    {
        var signal = Signal();
        return Disturb(signal, noise * signal.Norm() / Math.Sqrt(signal.Length), missing, seed);
    }

    public static DenseTensor Disturb(DenseTensor signal, double std, double missing, int seed)
    {
        var random = new Random(1000 + seed);
        return Map(signal, x => random.NextDouble() < missing ? double.NaN : x + (std * Normal.Sample(random, 0, 1)));
    }

    public static DenseTensor Map(DenseTensor tensor, Func<double, double> change) =>
        DenseTensor.Wrap([.. tensor.ToArray().Select(change)], [.. tensor.Shape]);

    /// <summary>For each planted component, the found one with the nearest spectrum.</summary>
    public int[] Match(PureComponents found) =>
        [.. Factors[1].TransposeThisAndMultiply(found.Factors[1]).EnumerateRows().Select(row => row.AbsoluteMaximumIndex())];

    /// <summary>The error of each loading of a mode, in stated standard deviations, with its true value.</summary>
    public IEnumerable<(double Truth, double Score)> Scores(PureComponents found, int mode)
    {
        var (match, factor, std) = (Match(found), found.Factors[mode], found.FactorStd[mode]);
        return Factors[mode].EnumerateIndexed()
            .Select(e => (e.Item3, (factor[e.Item1, match[e.Item2]] - e.Item3) / std[e.Item1, match[e.Item2]]));
    }

    /// <summary>The largest relative error of a loading vector.</summary>
    public double Error(PureComponents found)
    {
        var (match, factors) = (Match(found), found.Factors);
        return Factors.SelectMany((truth, n) => Enumerable.Range(0, Count)
            .Select(r => (factors[n].Column(match[r]) - truth.Column(r)).L2Norm() / truth.Column(r).L2Norm())).Max();
    }
}
