using BayesTucker.Datasets;
using BayesTucker.Inference;
using BayesTucker.Kernels;
using BayesTucker.Observations;
using BayesTucker.Tensors;
using BayesTucker.Tests.Fitting;
using BayesTucker.Tests.Tensors;
using CsCheck;

namespace BayesTucker.Tests.Observations;

public class MostlyObservedTests
{
    [Fact]
    public void Dense_products_less_the_gaps_give_the_sums_of_the_list() =>
        Gen.Select(Gen.Int[3, 7].Array[2, 4], Gen.Int[0, 2].Select(k => 0.15 * k), Gen.Bool, Gen.Int).Seeded().Sample(
            (shape, missing, bySlice, seed) => Compare(shape, [.. shape.Select(size => size / 2)], missing, bySlice, seed),
            iter: 40, threads: 1);

    [Fact]
    public void Dense_products_with_any_weights_give_the_sums_of_the_list() =>
        Gen.Select(Gen.Int[1, 9].Array[2, 5], Gen.Int[0, 2].Select(k => 0.15 * k), Gen.Int).Seeded().Sample(
            (shape, missing, seed) =>
            {
                var random = new Random(seed);
                var entries = SparseTensor.FromDense(
                    random.Tensor(shape).Map((i, x) => i.Sum() > 0 && random.NextDouble() < missing ? double.NaN : x));
                var core = random.Tensor([.. shape.Select(size => (size + 1) / 2)]).View;
                MatrixView[] factors = [.. shape.Select(size => random.Matrix(size, (size + 1) / 2).ToView())];
                double[] weights = [.. entries.Storage.Select(_ => random.NextDouble())];
                using var workspace = new Workspace(2);
                EntryObservations dense = new WeightedCells(entries, workspace), list = new(entries, true, Team.Alone, workspace);
                dense.SetWeights(weights);
                list.SetWeights(weights);

                AllSums(dense, core, factors).Should().Equal(
                    AllSums(list, core, factors), (a, b) => Math.Abs(a - b) < 1e-8 * (1 + Math.Abs(b)));
            },
            iter: 40, threads: 1);

    [Fact]
    public void Uneven_weights_do_not_widen_the_start()
    {
        var (planted, random) = (Planted.Of([40, 40, 40], [6, 6, 6], noise: 0.05), new Random(1));
        var options = Planted.OneThread with { Weights = planted.Data.Map(_ => 0.3 + (2.7 * random.NextDouble())) };
        var model = Tucker.Decompose(planted.Data, options);

        model.Rank.Should().Equal(6, 6, 6);
        model.History[0].Rank.Should().OnlyContain(rank => rank <= 20);
    }

    [Fact]
    public void Large_equations_are_the_sums_over_each_row_whatever_the_threads()
    {
        var random = new Random(1);
        int[] shape = [150, 16, 18];
        var data = random.Tensor(shape).Map(x => random.NextDouble() < 0.5 ? double.NaN : x);
        var core = random.Tensor([20, 2, 3]);
        var factors = shape.Select((size, n) => random.Matrix(size, core.Shape[n])).ToArray();
        var vectors = core.MultiModeProduct([Explicit.Identity(20), factors[1], factors[2]]);
        double[] expected = [.. Cells.Of([150, 20]).Select(at => Cells.Of([16, 18])
            .Where(i => !double.IsNaN(data[at[0], i[0], i[1]])).Sum(i => vectors[19, i[0], i[1]] * vectors[at[1], i[0], i[1]]))];

        LastRows(1).Should().Equal(expected, (a, b) => Math.Abs(a - b) < 1e-8).And.Equal(LastRows(3));

        double[] LastRows(int threads)
        {
            using var workspace = new Workspace(threads);
            var equations = new EntryObservations(SparseTensor.FromDense(data), isWeighted: false, Team.Alone, workspace)
                .RowEquations(0, core.View, [.. factors.Select(u => u.ToView())]);
            return [.. Cells.Of([150, 20]).Select(at => equations.Design(at[0])[19, at[1]])];
        }
    }

    private static void Compare(int[] shape, int[] rank, double missing, bool bySlice, int seed)
    {
        var random = new Random(seed);
        var entries = SparseTensor.FromDense(random.Tensor(shape).Map(x => random.NextDouble() < missing ? double.NaN : x));
        var core = random.Tensor(rank).View;
        MatrixView[] factors = [.. shape.Select((size, n) => random.Matrix(size, rank[n]).ToView())];
        double[][] slices = [.. shape.Select(size => Enumerable.Range(0, size).Select(_ => 0.1 + random.NextDouble()).ToArray())];
        using var workspace = new Workspace(1);

        var expected = Sums(new EntryObservations(entries, bySlice, Team.Alone, workspace));
        Sums(new MostlyObserved(entries, bySlice, workspace)).Should().Equal(expected, (a, b) => Math.Abs(a - b) < 1e-9);

        List<double> Sums(EntryObservations data)
        {
            if (bySlice)
            {
                var weights = new EntryWeights(data, null, NoiseModel.Slice, workspace);
                Assert.All(slices, (precision, n) => weights.SetSlices(n, precision));
                weights.Apply();
            }

            return AllSums(data, core, factors);
        }
    }

    private static List<double> AllSums(EntryObservations data, TensorView core, MatrixView[] factors)
    {
        int[] rank = core.Shape.ToArray();
        var gradient = new TensorView(rank);
        data.Backproject(core, factors, lessData: true, gradient);
        List<double> sums = [.. gradient.Span];
        for (int n = 0; n < rank.Length; n++)
        {
            var equations = data.RowEquations(n, core, factors);
            sums.AddRange(equations.Sums.Copy().Span);
            sums.AddRange(Cells.Of([data.Shape[n], rank[n], rank[n]])
                .Where(i => i[2] <= i[1]).Select(i => equations.Design(i[0])[i[1], i[2]]));
        }

        return sums;
    }
}
