using CsCheck;

namespace BayesTucker.Tests.Tensors;

// The verbs as plain loops over indices, and random tensors of every order to try them on.
internal static class Loops
{
    /// <summary>Orders 1 to 5, with modes of size 1, and one mode long enough for whole vectors and a remainder.</summary>
    public static void ForTensors(Action<DenseTensor, Random> check, double gaps = 0.2)
    {
        for (int order = 1; order <= 5; order++)
        {
            Gen.Select(Gen.Int[1, 3].Array[order], Gen.Int[0, 1 << 20]).Seeded().Sample(
                (shape, seed) =>
                {
                    var random = new Random(seed);
                    shape[random.Next(shape.Length)] = random.Next(2) == 0 ? 1 : random.Next(1, 20);
                    check(random.Gappy(shape, gaps), random);
                },
                iter: 25,
                threads: 1);
        }
    }

    public static DenseTensor Gappy(this Random random, int[] shape, double gaps = 0.2) =>
        DenseTensor.FromFunction(shape, _ => random.NextDouble() < gaps ? double.NaN : random.NextDouble() - 0.5);

    public static int[] With(this IEnumerable<int> index, int mode, int value) =>
        [.. index.Select((i, n) => n == mode ? value : i)];

    public static int[] Without(this IEnumerable<int> index, int mode) => [.. index.Where((_, n) => n != mode)];

    public static int[] Inserting(this IEnumerable<int> index, int mode, int value) =>
        [.. index.Take(mode), value, .. index.Skip(mode)];

    public static double[] Fibre(this DenseTensor x, int mode, int[] others) =>
        [.. Enumerable.Range(0, x.Shape[mode]).Select(i => x[others.Inserting(mode, i)])];

    /// <summary>An empty shape stands for a single entry.</summary>
    public static void ShouldBe(this DenseTensor found, IReadOnlyList<int> shape, Func<int[], double> entry, double within = 0)
    {
        var expected = DenseTensor.FromFunction([.. shape.DefaultIfEmpty(1)], index => entry(index[..shape.Count]));
        found.Shape.Should().Equal(expected.Shape);
        found.ToArray().Should().Equal(expected.ToArray(), (a, b) => a.Equals(b) || Math.Abs(a - b) <= within);
    }

    /// <summary>Random ranges and indices, with the shape that they give and the source of each entry.</summary>
    public static (ModeRange[] Ranges, int[] Shape, Func<int[], int[]> Source) Part(this Random random, IReadOnlyList<int> shape)
    {
        var (ranges, sizes, kept) = (new ModeRange[random.Next(shape.Count + 1)], new List<int>(), new List<int>());
        int[] starts = new int[shape.Count];
        for (int n = 0; n < shape.Count; n++)
        {
            int size = shape[n], end = size, kind = n < ranges.Length ? random.Next(5) : -1;
            if (kind >= 0)
            {
                int start = starts[n] = kind == 0 ? 0 : random.Next(size);
                end = kind == 0 ? size : random.Next(start + 1, size + 1);
                ModeRange[] kinds = [(..), start..end, ^(size - start)..^(size - end), start, ^(size - start)];
                ranges[n] = kinds[kind];
            }

            if (kind < 3)
            {
                sizes.Add(end - starts[n]);
                kept.Add(n);
            }
        }

        return (ranges, [.. sizes], Source);

        int[] Source(int[] index) => [.. starts.Select((start, n) => start + (kept.Contains(n) ? index[kept.IndexOf(n)] : 0))];
    }
}
