using BayesTucker.Kernels;

namespace BayesTucker.Tests.Kernels;

/// <summary>Each kernel against products with the explicit matrices that pick its rows.</summary>
public class FibreKernelsTests
{
    private const int Picked = 13, RunCount = 9;

    private readonly Random _random = new(1);
    private readonly int[] _starts = [2, 2, 3, 8, 8, 308, 310, 317, 340, 341];
    private readonly int[] _targets = [4, 0, 10, 4, 7, 1, 2, 9, 3];
    private readonly int[] _picks;
    private readonly double[] _values, _weights;

    public FibreKernelsTests()
    {
        _picks = [.. Enumerable.Range(0, 345).Select(_ => _random.Next(Picked))];
        _values = [.. _picks.Select(_ => _random.NextDouble() - 0.5)];
        _weights = [.. _picks.Select(_ => _random.NextDouble())];
    }

    private static IEnumerable<int> Widths => Enumerable.Range(0, 42).Concat([60, 64, 68, 100]);

    [Fact]
    public void Expand_and_Collapse_multiply_by_the_picked_rows()
    {
        foreach (var (rank, count, width) in
            from rank in new[] { 0, 1, 3, 10, 50 }
            from count in new[] { 0, 1, 7, 101 }
            from width in new[] { 4, 12, 100 }
            select (rank, count, width))
        {
            var (u, b, c) = (_random.Matrix(Picked, rank + 1), _random.Matrix(rank, width), _random.Matrix(count, width));
            var picked = Selection(_picks[..count], Picked).Times(u.ColumnRange(0, rank));
            Check(c, expected => Matrices.Multiply(picked, b, expected, false),
                () => FibreKernels.Expand(u, _picks.AsSpan(0, count), b, c));
            foreach (bool add in new[] { true, false })
            {
                Check(b, expected => Matrices.Multiply(picked.T, c, expected, add),
                    () => FibreKernels.Collapse(u, _picks.AsSpan(0, count), c, b, add));
            }
        }
    }

    [Fact]
    public void Evaluate_samples_the_product_and_leaves_other_entries_alone()
    {
        foreach (int width in Widths)
        {
            var (t, u) = (_random.Matrix(RunCount, width), _random.Matrix(Picked, width));
            var x = new MatrixView([.. _values], 0, 1, _values.Length);
            var product = t.Times(u.T);
            Check(
                x,
                expected => Entries().ForEach(entry => expected[0, entry.Index] = product[entry.Run, _picks[entry.Index]]),
                () => FibreKernels.Evaluate(t, u, _starts, _picks, x.Span));
        }
    }

    [Fact]
    public void Gathering_and_scattering_multiply_by_the_sparse_matrix_of_the_entries()
    {
        var sparse = Sparse((_, e) => _values[e]);
        var placed = Selection(_targets, 11).T.Times(sparse);
        foreach (int width in Widths)
        {
            var (s, t, b) = (_random.Matrix(RunCount, width), _random.Matrix(Picked, width), _random.Matrix(11, width));
            Check(s, expected => Matrices.Multiply(sparse, t, expected, false),
                () => FibreKernels.Gather(s, t, _starts, _picks, _values));
            Check(b, expected => Matrices.Multiply(placed, t, expected, true),
                () => FibreKernels.AddToRows(t, _targets, _starts, _picks, _values, b));
            Check(t, expected => Matrices.Multiply(placed.T, b, expected, true),
                () => FibreKernels.AddToFibres(t, _targets, _starts, _picks, _values, b));
        }
    }

    [Theory]
    [InlineData(false, false)]
    [InlineData(false, true)]
    [InlineData(true, false)]
    [InlineData(true, true)]
    public void Backproject_gathers_the_weighted_misfits(bool valued, bool weighted)
    {
        foreach (int width in Widths)
        {
            var (t, u) = (_random.Matrix(RunCount, width), _random.Matrix(Picked, width));
            var product = t.Times(u.T);
            var misfits = Sparse(
                (run, e) => (weighted ? _weights[e] : 1) * (product[run, _picks[e]] - (valued ? _values[e] : 0)));
            Check(
                t,
                expected => Matrices.Multiply(misfits, u, expected, false),
                () => FibreKernels.Backproject(t, u, _starts, _picks, valued ? _values : [], weighted ? _weights : []));
        }
    }

    [Theory]
    [InlineData(false, false)]
    [InlineData(false, true)]
    [InlineData(true, false)]
    [InlineData(true, true)]
    public void Backprojecting_to_rows_adds_the_weighted_misfits_and_returns_their_squares(bool valued, bool weighted)
    {
        foreach (int width in Widths.Skip(1))
        {
            var (t, x, b) = (_random.Matrix(Picked, width), _random.Matrix(11, width), _random.Matrix(11, width));
            var product = x.Times(t.T);
            double Misfit(int run, int e) => product[_targets[run], _picks[e]] - (valued ? _values[e] : 0);
            double Weighted(int run, int e) => (weighted ? _weights[e] : 1) * Misfit(run, e);
            double squares = 0;
            double expectedSquares = Entries().Sum(entry => Weighted(entry.Run, entry.Index) * Misfit(entry.Run, entry.Index));
            Check(
                b,
                expected => Matrices.Multiply(Selection(_targets, 11).T.Times(Sparse(Weighted)), t, expected, true),
                () => squares = FibreKernels.BackprojectToRows(
                    t, _targets, _starts, _picks, valued ? _values : [], weighted ? _weights : [], x, b));
            squares.Should().BeApproximately(expectedSquares, 1e-12 * expectedSquares);
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Normal_equations_sum_outer_products(bool weighted)
    {
        foreach (int rank in Widths)
        {
            int width = FibreKernels.Pad(rank);
            var (t, equations) = (_random.Matrix(Picked, width), _random.Matrix(11, (rank + 1) * width));
            var expected = equations.Twin();
            FibreKernels.AddNormalEquations(t, rank, _targets, _starts, _picks, _values, weighted ? _weights : [], equations);
            foreach (var (run, e) in Entries())
            {
                for (int k = 0; k < equations.Columns; k++)
                {
                    var (a, b) = Math.DivRem(k, width);
                    ref double sum = ref expected[_targets[run], k];
                    sum += (weighted ? _weights[e] : 1) * (a < rank ? t[_picks[e], a] : _values[e]) * t[_picks[e], b];
                    sum = b > a && a < rank ? equations[_targets[run], k] : sum;
                }
            }

            equations.ShouldMatch(expected);
        }
    }

    [Fact]
    public void An_index_outside_its_matrix_is_refused()
    {
        var (t, u) = (new MatrixView(2, 8), new MatrixView(3, 8));
        Action[] calls =
        [
            () => FibreKernels.Gather(t, u, [0, 1, 2], [0, 3], [1, 1]),
            () => FibreKernels.Gather(t, u, [0, 3, 2], [0, 1], [1, 1]),
            () => FibreKernels.Evaluate(t, u, [0, 1, 2], [0, 1], new double[1]),
            () => FibreKernels.AddToFibres(t, [-1], [0, 1], [0], [1], u),
            () => FibreKernels.Expand(u, [3], t, new MatrixView(1, 8)),
        ];
        calls.Should().AllSatisfy(call => call.Should().Throw<ArgumentException>());
    }

    [Theory]
    [InlineData(8)]
    [InlineData(60)]
    public void A_second_call_allocates_nothing(int rank)
    {
        int width = FibreKernels.Pad(rank);
        MatrixView t = new(RunCount, width), u = new(Picked, width), equations = new(11, (rank + 1) * width);
        long Allocated()
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            FibreKernels.Backproject(t, u, _starts, _picks, _values, _weights);
            FibreKernels.AddNormalEquations(u, rank, _targets, _starts, _picks, _values, _weights, equations);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Allocated();
        Allocated().Should().Be(0);
    }

    private static void Check(MatrixView result, Action<MatrixView> reference, Action kernel)
    {
        var expected = result.Twin();
        reference(expected);
        kernel();
        result.ShouldMatch(expected);
    }

    private static MatrixView Selection(int[] rows, int size)
    {
        var selection = new MatrixView(rows.Length, size);
        for (int i = 0; i < rows.Length; i++)
        {
            selection[i, rows[i]] = 1;
        }

        return selection;
    }

    private List<(int Run, int Index)> Entries() =>
    [
        .. from run in Enumerable.Range(0, RunCount)
           from e in Enumerable.Range(_starts[run], _starts[run + 1] - _starts[run])
           select (run, e),
    ];

    private MatrixView Sparse(Func<int, int, double> value)
    {
        var sparse = new MatrixView(RunCount, Picked);
        Entries().ForEach(entry => sparse[entry.Run, _picks[entry.Index]] += value(entry.Run, entry.Index));
        return sparse;
    }
}
