namespace BayesTucker.Blocks;

/// <summary>Observed entries of a block that are hidden from its first fits, so that those can be judged.</summary>
internal sealed class TestEntries
{
    /// <summary>Fewer than this cannot tell two fits apart, and more than the next add little.</summary>
    public const int Fewest = 100;

    private const int Most = 3000;
    private const double Share = 0.05;

    private readonly int[] _places;

    public TestEntries(double[] data, int observed, int seed)
    {
        var (random, places) = (new Random(seed), new List<int>());
        Rest = [.. data];
        for (int count = CountFor(observed); places.Count < count;)
        {
            if (random.Next(data.Length) is int place && !double.IsNaN(Rest[place]))
            {
                places.Add(place);
                Rest[place] = double.NaN;
            }
        }

        _places = [.. places];
        Values = Of(data);
    }

    /// <summary>The data without them.</summary>
    public double[] Rest { get; }

    public double[] Values { get; }

    public static int CountFor(int observed) => (int)Math.Min(Most, Share * observed);

    /// <summary>What a tensor of the block's shape holds at these entries.</summary>
    public double[] Of(double[] block) => Array.ConvertAll(_places, place => block[place]);

    /// <summary>What a fit leaves of each of them.</summary>
    public double[] Errors(double[] fit) => [.. Values.Zip(Of(fit), (value, fitted) => value - fitted)];

    public double MeanSquareError(double[] fit) => Errors(fit).Average(error => error * error);
}
