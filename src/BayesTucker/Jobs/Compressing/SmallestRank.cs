using BayesTucker.Tensors;

namespace BayesTucker.Compressing;

/// <summary>Tries every leading corner of a core, for the one that keeps enough energy in the fewest numbers.</summary>
internal static class SmallestRank
{
    /// <summary>The corner's shape and energy. If no corner keeps enough, it is the whole core.</summary>
    /// <param name="core">Its strongest components come first in each mode.</param>
    /// <param name="sizes">The rows of each factor, which are the cost of a component.</param>
    /// <param name="needed">The energy to keep.</param>
    public static (int[] Rank, double Kept) Of(TensorView core, int[] sizes, double needed)
    {
        double[] energies = CornerEnergies(core);
        int[] index = new int[core.Order];
        var (best, fewest) = (energies.Length - 1, double.PositiveInfinity);
        for (int position = 0; position < energies.Length; position++, Shapes.Advance(index, core.Shape))
        {
            if (energies[position] >= needed && Numbers(index, sizes) < fewest)
            {
                (best, fewest) = (position, Numbers(index, sizes));
            }
        }

        return (Array.ConvertAll(Shapes.IndexAt(best, core.Shape), last => last + 1), energies[best]);
    }

    /// <summary>The energy of the corner that ends at each index, by running sums along each mode in turn.</summary>
    private static double[] CornerEnergies(TensorView core)
    {
        double[] sums = core.Span.ToArray();
        Elementwise.Square(sums);
        for (int n = 0; n < core.Order; n++)
        {
            int after = core.After(n), block = core.Shape[n] * after;
            for (int start = 0; start < sums.Length; start += block)
            {
                for (int i = start + after; i < start + block; i++)
                {
                    sums[i] += sums[i - after];
                }
            }
        }

        return sums;
    }

    private static double Numbers(int[] last, int[] sizes)
    {
        double core = 1, factors = 0;
        for (int n = 0; n < last.Length; n++)
        {
            (core, factors) = (core * (last[n] + 1), factors + (sizes[n] * (last[n] + 1.0)));
        }

        return core + factors;
    }
}
