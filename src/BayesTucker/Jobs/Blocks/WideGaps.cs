using System.Numerics.Tensors;
using BayesTucker.HoldOuts;
using BayesTucker.Tensors;

namespace BayesTucker.Blocks;

/// <summary>
/// Bare slices and holes. Test entries lie among observed ones, so they tell nothing of these: a Tucker model knows nothing of
/// a slice that it has not seen, and the error of any fill grows with the distance from data.
/// </summary>
internal sealed class WideGaps
{
    /// <summary>A slice with less than this share of the usual number of entries is partly bare.</summary>
    private const double Thin = 0.2;

    /// <summary>A hole is emptier than the surroundings of all but this share of the test entries.</summary>
    private const double Rare = 0.01;

    private readonly double[] _mask, _trust;
    private readonly int[] _shape;
    private readonly bool[] _isOrdered;

    public WideGaps(double[] data, int[] shape, bool[] isOrdered)
    {
        (_mask, _shape, _isOrdered) = (Array.ConvertAll(data, value => double.IsNaN(value) ? 0.0 : 1), shape, isOrdered);
        (_trust, int length) = (new double[data.Length], 1);
        _trust[0] = 1;
        for (int n = 0; n < shape.Length; n++)
        {
            double[] counts = SliceCounts(n);
            double enough = Thin * counts.Average();
            HasBareSlice |= isOrdered[n] && counts.Min() == 0;
            length = Elementwise.ExtendOuter(_trust, length, Array.ConvertAll(counts, count => Math.Min(1, count / enough)));
        }
    }

    /// <summary>True if nothing is observed in some slice of an ordered mode.</summary>
    public bool HasBareSlice { get; }

    /// <summary>Overwrites a model's values in bare slices with the fill's.</summary>
    public double[] Patch(double[] modelled, double[] fill)
    {
        TensorPrimitives.Lerp(fill, modelled, _trust, modelled);
        return modelled;
    }

    /// <summary>
    /// Adds the error of bridging a gap. Across one entry that is half of a second difference, and it rises with the depth of
    /// a hole, up to the spread of the block.
    /// </summary>
    public void Widen(double[] std, double[] fill, SmoothField field, HoldOut test)
    {
        double width = Math.Pow(TensorPrimitives.Average<double>(_mask), -1.0 / _isOrdered.Count(ordered => ordered));
        double[] density = field.LocalMean(_mask, width), atTests = [.. test.Of(density).Order()];
        double usual = atTests[(int)(Rare * atTests.Length)], bend = MeanSquareBend(fill) / 4;
        double most = Math.Pow(TensorPrimitives.StdDev<double>(test.Values), 2);
        for (int i = 0; i < std.Length; i++)
        {
            // A Gaussian weight falls as exp(−d²/2w²), which gives the squared depth.
            double depth = density[i] < usual ? 2 * width * width * Math.Log(usual / Math.Max(density[i], 1e-30)) : 0;
            std[i] = Math.Sqrt((std[i] * std[i]) + Math.Min(bend * (depth + 1 - _trust[i]), most));
        }
    }

    private double[] SliceCounts(int mode)
    {
        double[] counts = new double[_shape[mode]];
        int run = Shapes.Length(_shape.AsSpan(mode + 1));
        for (int at = 0, slice = 0; at < _mask.Length; at += run, slice = slice + 1 == counts.Length ? 0 : slice + 1)
        {
            counts[slice] += run == 1 ? _mask[at] : TensorPrimitives.Sum<double>(_mask.AsSpan(at, run));
        }

        return counts;
    }

    /// <summary>The mean square of the second differences, added up over the ordered modes.</summary>
    private double MeanSquareBend(double[] x)
    {
        double sum = 0;
        foreach (int n in Enumerable.Range(0, _shape.Length).Where(n => _isOrdered[n]))
        {
            int step = Shapes.Length(_shape.AsSpan(n + 1)), span = step * _shape[n];
            for (int start = 0; start < x.Length; start += span)
            {
                for (int i = start + step; i < start + span - step; i++)
                {
                    double bend = x[i - step] - (2 * x[i]) + x[i + step];
                    sum += bend * bend;
                }
            }
        }

        return sum / x.Length;
    }
}
