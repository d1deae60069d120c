using BayesTucker.Datasets;
using BayesTucker.Kernels;
using BayesTucker.Observations;
using BayesTucker.Tensors;
using BayesTucker.Tests.Fitting;
using BayesTucker.Tests.Tensors;

namespace BayesTucker.Tests.Observations;

/// <summary>A listed tensor's Gram matrices against those of its explicit unfolding.</summary>
public class EntryResidualTests
{
    private const double Share = 0.3;

    [Theory]
    [InlineData(new[] { 20, 30, 25 }, 0.7, true)]
    [InlineData(new[] { 9, 80, 70 }, 0.1, true)]
    [InlineData(new[] { 12, 900 }, 0.5, true)]
    [InlineData(new[] { 1, 9, 8 }, 0.5, true)]
    [InlineData(new[] { 7, 9, 8, 10 }, 0.9, true)]
    [InlineData(new[] { 40, 6, 5 }, 0.5, false)]
    [InlineData(new[] { 110, 20, 15 }, 0.02, false)]
    public void Pairs_and_products_give_the_Gram_matrix_with_and_without_random_signs(int[] shape, double missing, bool isFormed)
    {
        var data = Planted.Of(shape, Array.ConvertAll(shape, _ => 1), noise: 1, missing).Data;
        var entries = SparseTensor.FromDense(data);
        using var workspace = new Workspace(2);
        var layout = new EntryStore(entries, 1, isWeighted: false, workspace.Workers).Rows[0];
        var residual = new EntryResidual(layout, layout.Values.ToArray(), Share, Team.Alone, workspace);
        FibrePairs.Pays(layout).Should().Be(isFormed);

        // With the entries' numbers as their values, a flip shows which entry gets which sign.
        double[] numbers = [.. Enumerable.Range(1, entries.Count).Select(e => (double)e)], signed = new double[data.Length];
        var numbered = new EntryStore(new(shape, entries.IndexStorage, numbers), 1, false, workspace.Workers).Rows[0];
        RandomSigns.Flip(numbered, numbered.Values, workspace);
        foreach (double number in numbered.Values)
        {
            int e = (int)Math.Abs(number) - 1;
            signed[entries.PositionOf(e)] = Math.Sign(number) * entries.Storage[e];
        }

        numbered.Values.Count(number => number < 0).Should().BeCloseTo(entries.Count / 2, (uint)(3 * Math.Sqrt(entries.Count)));
        double[] plain = data.Map(x => double.IsNaN(x) ? 0 : x).ToArray();
        Check(residual.GramTimes, plain, shape[0]);
        Check(residual.RandomisedGramTimes, signed, shape[0]);
        Check(residual.GramTimes, plain, shape[0]);
        residual.Energy.Should().BeApproximately(plain.Sum(x => x * x), 1e-9 * entries.Count);
    }

    [Fact]
    public void A_list_that_would_pass_its_storage_is_refused()
    {
        var add = () => PairKernel.AddRow(1, [0], [1], [0, 1], new ushort[4], new double[4], new double[2]);
        add.Should().Throw<ArgumentException>();
    }

    private static void Check(Action<MatrixView, MatrixView> gramTimes, double[] cells, int size)
    {
        var unfolding = new MatrixView(cells, 0, size, cells.Length / size).ToMatrix();
        var gram = unfolding * unfolding.Transpose();
        gram.SetDiagonal(Share * gram.Diagonal());
        var (x, y) = (new Random(2).Matrix(size, 5), new MatrixView(size, 5));
        gramTimes(x.ToView(), y);
        y.ToMatrix().ShouldBeNear(gram * x, 1e-9);
    }
}
