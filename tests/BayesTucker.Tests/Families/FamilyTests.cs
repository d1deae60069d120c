using System.Collections.Concurrent;
using BayesTucker.IO;
using BoostedTrees;
using MathNet.Numerics.Distributions;

namespace BayesTucker.Tests.Families;

/// <summary>Every family that there is, data that gives each of them something to find, and a place for a saved blend.</summary>
public abstract class FamilyTests : IDisposable
{
    protected const int Steps = 60, LaterSteps = 20;

    protected static readonly ModelFamily[] Every = ModelFamilies.With([new TreeFamily()]);

    /// <summary>Time × place × channel, up to and after the fit.</summary>
    protected static readonly DenseTensor Whole = Waves([Steps + LaterSteps, 10, 3]);

    protected static readonly DenseTensor Data = During(Whole, 0, Steps), Later = During(Whole, Steps, LaterSteps);

    private static readonly ConcurrentDictionary<string, Lazy<TuckerBlend>> Blends = new();

    private readonly string _folder = Directory.CreateTempSubdirectory("bayestucker-").FullName;

    public static TheoryData<string> Ids => [.. Every.Select(family => family.Id)];

    protected string File => Path.Combine(_folder, "model.npz");

    public void Dispose()
    {
        Directory.Delete(_folder, recursive: true);
        GC.SuppressFinalize(this);
    }

    protected static TuckerOptions Only(params ModelFamily[] families) => new() { Auto = true, Families = families, Threads = 1 };

    protected static TuckerOptions Only(string id) => Only(Every.Single(family => family.Id == id));

    /// <summary>The blend of the <see cref="Data"/> that is restricted to a family.</summary>
    protected static TuckerBlend Of(string id) => Blends.GetOrAdd(id, _ => new(() => Tucker.CompleteAuto(Data, Only(id)))).Value;

    /// <summary>
    /// A wave that travels along the first two modes, with single gaps and with outages of six steps. Each step has a level of
    /// its own, and the channels share some of their noise, which no line can know.
    /// </summary>
    protected static DenseTensor Waves(int[] shape, bool hasGaps = true)
    {
        var random = new Random(1);
        double[] levels = new double[shape[0]], shared = new double[shape[0] * shape[1]];
        Normal.Samples(random, levels, 0, 0.2);
        Normal.Samples(random, shared, 0, 0.2);
        return DenseTensor.FromFunction(shape, at =>
        {
            double wave = 0.6 * Math.Sin((0.25 * at[0]) + (0.3 * at[1])), sign = at[^1] % 2 == 0 ? 1 : -1;
            double value = (0.1 * at[1]) + levels[at[0]] + (sign * (wave + shared[(at[0] * shape[1]) + at[1]]))
                + Normal.Sample(random, 0, 0.2);
            bool isLost = random.NextDouble() < 0.05 || ((at[0] / 6) + (3 * at[1]) + (4 * at[^1])) % 11 == 0;
            return hasGaps && isLost ? double.NaN : value;
        });
    }

    protected static DenseTensor During(DenseTensor data, int first, int count) =>
        DenseTensor.FromFunction([count, .. data.Shape.Skip(1)], at => data[[first + at[0], .. at[1..]]]);

    /// <summary>The bits of the means, both kinds of deviation and a draw.</summary>
    protected static long[] Bits(ITensorEstimate estimate) => Array.ConvertAll<double, long>(
        [
            .. estimate.Reconstruct().Values, .. estimate.PredictStd().Values, .. estimate.PredictStd(Uncertainty.Signal).Values,
            .. estimate.Draw(1, seed: 3).Single().Values,
        ],
        BitConverter.DoubleToInt64Bits);

    protected TuckerBlend SavedAndLoaded(ITensorEstimate blend)
    {
        blend.SaveAs(File);
        return (TuckerBlend)ModelFile.LoadWith(File, Every).Estimate;
    }
}
