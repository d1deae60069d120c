using BayesTucker.Datasets;
using BayesTucker.Tensors;

namespace BayesTucker.Constraints;

/// <summary>
/// The channels that are directions in degrees. A direction is a point on a circle, and has no seam in either of that point's
/// coordinates, so the data is fitted once with each of them in the angle's place.
/// </summary>
/// <param name="Mode">The mode of the channels.</param>
/// <param name="Starts">For each angle's index, where its scale begins: at 0, or at −180 if it has negative readings.</param>
internal sealed record Angles(int Mode, Dictionary<int, double> Starts)
{
    public const double Turn = 360;

    /// <summary>
    /// On a circle of this radius a degree has length 1. Its centre lies as far along each axis, so that no coordinate is
    /// negative and every transform takes it.
    /// </summary>
    private const double Radius = 180 / Math.PI;

    /// <summary>The root mean square error of a direction that is guessed blindly.</summary>
    private static readonly double Blind = Turn / Math.Sqrt(12);

    /// <summary>Null if the options name none. Readings that cannot be directions are refused.</summary>
    public static Angles? Of(Dataset data, TuckerOptions options)
    {
        if (options.Angles is not [var first, ..] named)
        {
            return null;
        }

        if (data is ListedData { AbsentIsZero: true })
        {
            throw new ArgumentException(
                "--angle (TuckerOptions.Angles) cannot take an entry that a list leaves out as north. Use completion.");
        }

        var least = named.ToDictionary(channel => channel.Index, _ => 0.0);
        data.ForEach((index, value) =>
        {
            if (least.TryGetValue(index[first.Mode], out double soFar))
            {
                least[index[first.Mode]] = Math.Abs(value) <= Turn ? Math.Min(soFar, value) : throw new ArgumentException(
                    FormattableString.Invariant($"The reading at {Shapes.Place(index)} is {value}, which is no angle ") +
                    "from -360 to 360 degrees. If it is a code for a gap or a calm, make it a gap, as --missing does.");
            }
        });
        return new(first.Mode, named.ToDictionary(one => one.Index, one => data.AnyOf(least[one.Index] < 0) ? -Turn / 2 : 0));
    }

    public static Angles Read(NamedArrays arrays, IReadOnlyList<ChannelIndex> named)
    {
        double[] starts = arrays.Numbers("angle_starts", named.Count, start => start is 0 or -Turn / 2);
        return new(named[0].Mode, named.Zip(starts).ToDictionary(one => one.First.Index, one => one.Second));
    }

    /// <summary>The shorter way from one direction to another, from −180 to 180.</summary>
    public static double Between(double from, double to) => Math.IEEERemainder(to - from, Turn);

    /// <summary>
    /// The direction of a point and its standard deviation, from the means and the standard deviations of its coordinates. The
    /// mean of a wrapped normal direction lies at r = exp(−σ²/2) of the radius, and the variances add up to v = 1 − r², so
    /// σ² = ln(1 + v/r²).
    /// </summary>
    public static (double Mean, double Std) Direction(Prediction cosine, Prediction sine)
    {
        double x = cosine.Mean - Radius, y = sine.Mean - Radius;
        double ratio = double.Hypot(cosine.Std, sine.Std) / Math.Max(double.Hypot(x, y), double.Epsilon);
        return (Radius * Math.Atan2(y, x), Math.Min(Radius * Math.Sqrt(Math.Log(1 + (ratio * ratio))), Blind));
    }

    /// <summary>The root mean square error in degrees that goes with those of the coordinates, by the same v = 1 − r².</summary>
    public static double Error(double ofCosine, double ofSine) =>
        Math.Min(Radius * Math.Sqrt(-Math.Log(Math.Max(1 - Math.Pow(double.Hypot(ofCosine, ofSine) / Radius, 2), 0))), Blind);

    public void Write(NamedArrays arrays, IReadOnlyList<ChannelIndex> named) =>
        arrays.Add("angle_starts", [.. named.Select(channel => Starts[channel.Index])]);

    /// <summary>The errors by channel, from those of the two fits. Coordinates give an angle no bias and no coverage.</summary>
    public ChannelError[] Errors(IEnumerable<ChannelError> ofCosines, IEnumerable<ChannelError> ofSines)
    {
        var sines = ofSines.ToDictionary(error => error.Channel, error => error.Rmse);
        bool IsAngle(ChannelError error) => error.Channel.Mode == Mode && Starts.ContainsKey(error.Channel.Index);
        return
        [
            .. ofCosines.Where(error => error.Channel.Mode == Mode && (!IsAngle(error) || sines.ContainsKey(error.Channel)))
                .Select(error => !IsAngle(error) ? error
                    : error with { Rmse = Error(error.Rmse, sines[error.Channel]), Bias = double.NaN, Coverage = double.NaN }),
        ];
    }

    public bool Holds(ReadOnlySpan<int> index) => Starts.ContainsKey(index[Mode]);

    /// <summary>A reading with an angle replaced by its first coordinate.</summary>
    public double Cosine(int[] index, double value) => Holds(index) ? Radius * (1 + double.CosPi(value / 180)) : value;

    /// <summary>A reading with an angle replaced by its second coordinate.</summary>
    public double Sine(int[] index, double value) => Holds(index) ? Radius * (1 + double.SinPi(value / 180)) : value;

    /// <summary>The same direction on its channel's own scale.</summary>
    public double Wrap(ReadOnlySpan<int> index, double degrees)
    {
        double start = Starts[index[Mode]], past = (degrees - start) % Turn;
        return start + (past < 0 ? (past + Turn) % Turn : past);
    }
}
