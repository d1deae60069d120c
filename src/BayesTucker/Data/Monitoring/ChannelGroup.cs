using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Monitoring;

/// <summary>
/// Some channels whose standardised anomalies at one step are jointly Gaussian, so that each can be predicted from the others.
/// Gaps are dealt with by the sweep operator: sweeping the observed channels of a covariance leaves minus their precision, the
/// regression of the rest on them, and the rest's conditional covariance.
/// </summary>
internal sealed class ChannelGroup(ArraySegment<ChannelState> channels)
{
    /// <summary>The most channels in a group. The cost of a step grows with its cube, and more neighbours add little.</summary>
    public const int Size = 16;

    /// <summary>Keeps two copies of one sensor from making the covariance singular.</summary>
    private const double Ridge = 1e-3;

    /// <summary>An anomaly moves the correlations as if it were at most this large.</summary>
    private const double Clip = 5;

    private readonly MatrixView _swept = new(channels.Count, channels.Count);
    private int _pattern = -1;

    /// <summary>The first channel's place among all.</summary>
    public int First => channels.Offset;

    public int Count => channels.Count;

    /// <summary>Predicts each channel from the others.</summary>
    /// <param name="anomalies">A row for each step of a slice and a column for each of all channels, with NaN in a gap.</param>
    /// <param name="squares">Gets each channel's sum of squared errors, in units of their variance.</param>
    /// <returns>The sum of the steps' squared Mahalanobis distances.</returns>
    public double Score(MatrixView anomalies, Span<double> squares)
    {
        double distance = 0;
        squares.Slice(First, Count).Clear();
        Span<double> known = stackalloc double[Count];
        for (int t = 0; t < anomalies.Rows; t++)
        {
            Condition(anomalies.Row(t), known, double.MaxValue);
            for (int i = 0; i < Count; i++)
            {
                if (IsKnown(i))
                {
                    double gradient = -Elementwise.Dot(_swept.Row(i), known);
                    squares[First + i] += gradient * gradient / -_swept[i, i];
                    distance += gradient * known[i];
                }
            }
        }

        return distance;
    }

    /// <summary>Moves the covariance towards a slice's expected one, which is a step of online EM.</summary>
    /// <param name="anomalies">As in <see cref="Score"/>. Its gaps get what the other channels suggest.</param>
    /// <param name="weight">The share that the slice gets.</param>
    public void Learn(MatrixView anomalies, double weight)
    {
        var sums = new MatrixView(Count, Count);
        Span<double> known = stackalloc double[Count], filled = stackalloc double[Count];
        for (int t = 0; t < anomalies.Rows; t++)
        {
            Condition(anomalies.Row(t), known, Clip);
            for (int i = 0; i < Count; i++)
            {
                filled[i] = IsKnown(i) ? known[i] : Elementwise.Dot(_swept.Row(i), known);
                anomalies[t, First + i] = IsKnown(i) ? anomalies[t, First + i] : filled[i];
            }

            for (int i = 0; i < Count; i++)
            {
                Elementwise.AddScaled(filled[i], filled, sums.Row(i));
                for (int j = 0; j < Count && !IsKnown(i); j++)
                {
                    sums[i, j] += IsKnown(j) ? 0 : _swept[i, j] - (i == j ? Ridge : 0);
                }
            }
        }

        for (int i = 0; i < Count; i++)
        {
            var row = channels[i].Correlations;
            for (int j = 0; j < Count; j++)
            {
                row[j] += weight * ((sums[i, j] / anomalies.Rows) - (i == j ? 1 : 0) - row[j]);
            }
        }

        _pattern = -1;
    }

    private bool IsKnown(int channel) => ((_pattern >> channel) & 1) == 1;

    /// <summary>Sweeps the channels that a step has, and copies its anomalies with zeros in the gaps.</summary>
    private void Condition(ReadOnlySpan<double> step, Span<double> known, double clip)
    {
        int pattern = 0;
        for (int i = 0; i < Count; i++)
        {
            bool isKnown = !double.IsNaN(step[First + i]);
            known[i] = isKnown ? Math.Clamp(step[First + i], -clip, clip) : 0;
            pattern |= isKnown ? 1 << i : 0;
        }

        if (pattern == _pattern)
        {
            return;
        }

        _pattern = pattern;
        for (int i = 0; i < Count; i++)
        {
            channels[i].Correlations[..Count].CopyTo(_swept.Row(i));
            _swept[i, i] += 1 + Ridge;
        }

        for (int i = 0; i < Count; i++)
        {
            if (IsKnown(i))
            {
                Sweep(i);
            }
        }
    }

    private void Sweep(int k)
    {
        var pivots = _swept.Row(k);
        double pivot = Math.Max(pivots[k], Ridge / 2);
        for (int i = 0; i < Count; i++)
        {
            if (i != k)
            {
                double factor = _swept[i, k] / pivot;
                Elementwise.AddScaled(-factor, pivots, _swept.Row(i));
                _swept[i, k] = factor;
            }
        }

        Elementwise.Scale(1 / pivot, pivots);
        pivots[k] = -1 / pivot;
    }
}
