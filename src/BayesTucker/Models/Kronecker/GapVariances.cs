using BayesTucker.HoldOuts;
using BayesTucker.Tensors;
using MathNet.Numerics.Random;

namespace BayesTucker.FullRank;

/// <summary>
/// The variance of each gap. It is that of a lone gap, which is exact, plus the variance of the gap's mean given all others,
/// which comes from draws. A large tensor affords few draws, so gaps that lie equally deep and in the same slices pool theirs.
/// </summary>
internal static class GapVariances
{
    /// <summary>The draws together take about so many multiplications for each step of their solves.</summary>
    private const double Work = 4e6;

    /// <summary>With the most, a standard deviation is known to within a tenth without any pooling.</summary>
    private const int FewestDraws = 2, MostDraws = 50;

    /// <summary>
    /// The pooled variance counts as this many draws, and a pool's own evidence as much as no effect at this many.
    /// </summary>
    private const double PoolDraws = 8;

    /// <summary>Depths are pooled in classes of a factor of 2, up to this many.</summary>
    private const int DepthClasses = 5;

    private static readonly SolveEffort Effort = new(25, 1e-3);

    public static double[] Of(GapSystem system, FoldedTensor data, int seed, int? draws = null)
    {
        double cost =
            (double)data.Values.Length * data.Shape.Where((_, n) => data.Folding.Roles[n] != ModeRole.Independent).Sum();
        int count = draws ?? (int)Math.Clamp(Work / cost, FewestDraws, MostDraws);
        var (random, lone) = (new Xoshiro256StarStar(seed, threadSafe: false), system.LoneVariances);
        double[] excess = new double[data.Gaps.Length], errors = new double[excess.Length];
        for (int draw = 0; draw < count && excess is not []; draw++)
        {
            double[] force = system.Draw(random, errors, Effort);
            for (int g = 0; g < excess.Length; g++)
            {
                double mean = errors[g] - (force[g] * lone[g]);
                excess[g] += mean * mean / lone[g] / count;
            }
        }

        double[] pooled = Pooled(excess, data, count);
        return [.. excess.Select((own, g) => lone[g] * (1 + double.Lerp(pooled[g], own, count / (count + PoolDraws))))];
    }

    /// <summary>A product of a factor for the class of depth and one for the index in each mode, fitted in turns.</summary>
    private static double[] Pooled(double[] excess, FoldedTensor data, int draws)
    {
        var mask = new GapMask(data.Shape, Array.ConvertAll(data.Values, value => !double.IsNaN(value)));
        double[] pooled = [.. Enumerable.Repeat(excess.DefaultIfEmpty().Average(), excess.Length)];
        double[] depths = new double[data.Shape.Length];
        Dictionary<long, int> numbers = [];
        int[] classes = Array.ConvertAll(data.Gaps, cell =>
        {
            mask.WriteDepths(Shapes.IndexAt(cell, data.Shape), depths);
            long key = 0;
            foreach (double depth in depths)
            {
                key = unchecked((key * DepthClasses) + Math.Min((int)((depth / Math.Log(2)) + 0.5), DepthClasses - 1));
            }

            return numbers.TryAdd(key, numbers.Count) ? numbers.Count - 1 : numbers[key];
        });
        Fit(g => classes[g], numbers.Count);
        foreach (var (n, size) in data.Shape.Index())
        {
            int stride = mask.Stride(n);
            Fit(g => data.Gaps[g] / stride % size, size);
        }

        Fit(g => classes[g], numbers.Count);
        return pooled;

        void Fit(Func<int, int> poolOf, int pools)
        {
            double[] ratios = new double[pools], counts = new double[pools];
            for (int g = 0; g < excess.Length; g++)
            {
                int pool = poolOf(g);
                (ratios[pool], counts[pool]) = (ratios[pool] + (pooled[g] > 0 ? excess[g] / pooled[g] : 1), counts[pool] + 1);
            }

            for (int g = 0; g < excess.Length; g++)
            {
                int pool = poolOf(g);
                pooled[g] *= ((draws * ratios[pool]) + PoolDraws) / ((draws * counts[pool]) + PoolDraws);
            }
        }
    }
}
