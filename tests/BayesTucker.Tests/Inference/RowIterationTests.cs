using BayesTucker.Datasets;
using BayesTucker.Fitting;
using BayesTucker.Inference;
using BayesTucker.Kernels;
using BayesTucker.Observations;
using BayesTucker.Tensors;
using BayesTucker.Tests.Fitting;
using MathNet.Numerics.LinearAlgebra;

namespace BayesTucker.Tests.Inference;

/// <summary>Rows that are found by conjugate gradients, against those that solve their equations.</summary>
public class RowIterationTests
{
    private static readonly int[] Shape = [60, 50, 40], Rank = [24, 4, 7];

    [Theory]
    [InlineData(false, 1)]
    [InlineData(true, 1)]
    [InlineData(true, 1.6)]
    public void An_update_comes_near_the_exact_one_and_knows_its_misfit(bool isWeighted, double relaxation)
    {
        var planted = Planted.Of(Shape, Rank, missing: 0.4);
        var (iterated, exact) = (Update(planted, isWeighted, relaxation, true), Update(planted, isWeighted, relaxation, false));
        iterated.Equations.Should().Be(0);
        iterated.Error.Misfit.Should().BeApproximately(iterated.Misfit, 1e-9 * iterated.Misfit);
        (iterated.Error.Expected - iterated.Error.Misfit).Should()
            .BeApproximately(exact.Error.Expected - exact.Error.Misfit, 0.02 * (exact.Error.Expected - exact.Error.Misfit));

        // A share of 0.003 of the gain is a twentieth of the move.
        (iterated.Move - exact.Move).FrobeniusNorm().Should().BeLessThan(0.06 * exact.Move.FrobeniusNorm());
    }

    [Fact]
    public void A_row_with_few_entries_brings_the_equations_back()
    {
        var planted = Planted.Of(Shape, Rank, missing: 0.4);
        double[] cells = planted.Data.ToArray();
        cells.AsSpan(6, (Shape[1] * Shape[2]) - 6).Fill(double.NaN);
        planted = planted with { Data = new DenseTensor(cells, Shape) };
        var (iterated, exact) = (Update(planted, false, 1, true), Update(planted, false, 1, false));
        iterated.Equations.Should().Be(1);
        iterated.Move.ToRowMajorArray().Should().Equal(exact.Move.ToRowMajorArray());
    }

    [Fact]
    public void A_whole_fit_raises_its_bound_finds_the_rank_and_is_the_same_on_any_threads()
    {
        var planted = Planted.Of([70, 50, 40], [22, 5, 6], missing: 0.4);
        var one = Tucker.Complete(planted.Data, Planted.OneThread);
        one.Rank.Should().Equal(22, 5, 6);
        one.NoiseStd.Should().BeApproximately(0.1, 0.002);
        one.History.Zip(one.History.Skip(1))
            .Where(pair => pair.Second.Stage == FitStage.Refining && pair.First.Rank.SequenceEqual(pair.Second.Rank))
            .Should().NotBeEmpty().And.OnlyContain(pair => pair.Second.LowerBound > pair.First.LowerBound - 1e-6);
        Tucker.Complete(planted.Data, new() { Threads = 3 }).Reconstruct().ToArray().Should().Equal(one.Reconstruct().ToArray());
    }

    /// <summary>One update of the first factor, from a start near the truth.</summary>
    private static Outcome Update(Planted planted, bool isWeighted, double relaxation, bool offersProducts)
    {
        using var workspace = new Workspace(2);
        var random = new Random(3);
        var entries = SparseTensor.FromDense(planted.Data);
        var data = new Counted(entries, offersProducts, workspace);
        double[] weights = [.. Enumerable.Range(0, entries.Count).Select(_ => isWeighted ? 0.5 + random.NextDouble() : 1)];
        data.SetWeights(weights);
        var factors = Array.ConvertAll(planted.Factors, u => u.Map(x => (x * Math.Sqrt(u.RowCount)) + random.NextDouble() - 0.5));
        var start = new StartingPoint(new TensorView(Rank), [.. factors.Select(u => u.ToView())], 30);
        var q = new Posterior(new Problem(data, null, new TuckerOptions().Resolve(Shape), workspace), start);
        var (method, step) = (new SeparableMethod(data, workspace), new StepControl(NegligibleGain: 0));
        q.UpdateMoments();
        method.UpdateCore(q, step);
        var error = method.UpdateFactor(q, 0, step with { Relaxation = relaxation });

        var fitted = DenseTensor.FromView(q.Core.Mean).MultiModeProduct([.. q.Means.Select(u => u.ToMatrix())]);
        double misfit = weights
            .Select((w, e) => w * Math.Pow((entries.Storage[e] / data.Scale) - fitted.Storage[entries.PositionOf(e)], 2)).Sum();
        return new(q.Means[0].ToMatrix() - factors[0], error, misfit, data.Equations);
    }

    private sealed record Outcome(Matrix<double> Move, FitError Error, double Misfit, int Equations);

    private sealed class Counted(SparseTensor entries, bool offersProducts, Workspace workspace)
        : EntryObservations(entries, isWeighted: true, Team.Alone, workspace)
    {
        public int Equations { get; private set; }

        public override RowEquations RowEquations(int mode, TensorView core, MatrixView[] factors)
        {
            Equations++;
            return base.RowEquations(mode, core, factors);
        }

        public override RowProducts? RowProducts(int mode, TensorView core, MatrixView[] factors) =>
            offersProducts ? base.RowProducts(mode, core, factors) : null;
    }
}
