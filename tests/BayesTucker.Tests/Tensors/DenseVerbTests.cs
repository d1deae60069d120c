using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;
using static BayesTucker.Tests.Tensors.Explicit;
using static BayesTucker.Tests.Tensors.Loops;

namespace BayesTucker.Tests.Tensors;

public class DenseVerbTests
{
    private static readonly DenseTensor Cube = DenseTensor.Full([4, 5, 6], 1);

    [Fact]
    public void Ranges_take_the_entries_that_they_name() => ForTensors((x, random) =>
    {
        var (ranges, shape, source) = random.Part(x.Shape);
        x[ranges].ShouldBe(shape, index => x[source(index)]);
    });

    [Fact]
    public void Slices_are_taken_in_the_order_given_and_dropped_in_any() => ForTensors((x, random) =>
    {
        int mode = random.Next(x.Order), size = x.Shape[mode], spared = random.Next(size);
        int[] chosen = random.GetItems<int>([.. Enumerable.Range(0, size)], random.Next(1, 6));
        int[] gone = [.. chosen.Where(i => i != spared)], left = [.. Enumerable.Range(0, size).Where(i => !gone.Contains(i))];

        x.Slice(mode, spared).ShouldBe(x.Shape.Without(mode), index => x[index.Inserting(mode, spared)]);
        x.Take(mode, chosen).ShouldBe(x.Shape.With(mode, chosen.Length), index => x[index.With(mode, chosen[index[mode]])]);
        x.Drop(mode, gone).ShouldBe(x.Shape.With(mode, left.Length), index => x[index.With(mode, left[index[mode]])]);
    });

    [Fact]
    public void Permuting_moves_each_index_with_its_mode() => ForTensors((x, random) =>
    {
        int[] all = [.. Enumerable.Range(0, x.Order)], modes = [.. all];
        random.Shuffle(modes);
        x.Permute(modes).ShouldBe(
            [.. modes.Select(n => x.Shape[n])], index => x[[.. all.Select(n => index[Array.IndexOf(modes, n)])]]);
    });

    [Fact]
    public void Reshaping_and_squeezing_keep_the_row_major_order() => ForTensors((x, random) =>
    {
        int width = x.Shape[random.Next(x.Order)];
        x.Reshape(-1, 1, width).ShouldBe([x.Length / width, 1, width], index => x.Values[(index[0] * width) + index[2]]);
        int next = 0;
        x.Squeeze().ShouldBe([.. x.Shape.Where(size => size > 1)], _ => x.Values[next++]);
    });

    [Fact]
    public void Stacking_adds_a_mode_and_concatenating_lengthens_one() => ForTensors((x, random) =>
    {
        int added = random.Next(x.Order + 1), mode = random.Next(x.Order), size = x.Shape[mode];
        DenseTensor[] parts = [x, random.Gappy([.. x.Shape]), x];
        var more = random.Gappy(x.Shape.With(mode, 2));

        DenseTensor.Stack(parts, added).ShouldBe(x.Shape.Inserting(added, 3), index => parts[index[added]][index.Without(added)]);
        DenseTensor.Concatenate([x, more], mode).ShouldBe(
            x.Shape.With(mode, size + 2), index => index[mode] < size ? x[index] : more[index.With(mode, index[mode] - size)]);
    });

    [Fact]
    public void Arithmetic_broadcasts_as_NumPy_does() => ForTensors((full, random) =>
    {
        DenseTensor Operand() =>
            random.Gappy([.. full.Shape.Skip(random.Next(2) * random.Next(full.Order)).Select(n => random.Next(3) > 0 ? n : 1)]);
        static double At(DenseTensor x, int[] index) => x[[.. index[^x.Order..].Select((i, n) => i % x.Shape[n])]];
        static int Size(DenseTensor x, int fromEnd) => x.Shape.Reverse().Append(1).ElementAt(Math.Min(fromEnd, x.Order));

        DenseTensor a = Operand(), b = Operand();
        int order = Math.Max(a.Order, b.Order);
        int[] shape = [.. Enumerable.Range(0, order).Select(n => Math.Max(Size(a, n), Size(b, n))).Reverse()];
        (a + b).ShouldBe(shape, index => At(a, index) + At(b, index));
        (a - b).ShouldBe(shape, index => At(a, index) - At(b, index));
        (a * b).ShouldBe(shape, index => At(a, index) * At(b, index));
        (a / b).ShouldBe(shape, index => At(a, index) / At(b, index));
    });

    [Fact]
    public void Numbers_and_functions_act_on_each_entry() => ForTensors((x, _) =>
    {
        ((((x + 2) * 3) - 5) / 7).ShouldBe(x.Shape, index => (((x[index] + 2) * 3) - 5) / 7);
        (7 / (5 - (3 * (2 + -x)))).ShouldBe(x.Shape, index => 7 / (5 - (3 * (2 - x[index]))));
        x.Map(value => double.IsNaN(value) ? 9 : Math.Exp(value))
            .ShouldBe(x.Shape, index => double.IsNaN(x[index]) ? 9 : Math.Exp(x[index]));
    });

    [Fact]
    public void Reductions_skip_gaps() => ForTensors((x, random) => CheckReductions(x, random.Next(x.Order)));

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void Reductions_cross_the_borders_of_their_blocks(int mode) => CheckReductions(new Random(0).Gappy([2, 16_500]), mode);

    [Fact]
    public void A_deviation_is_not_lost_beside_a_large_mean() =>
        DenseTensor.FromFunction([40], i => 1e9 + (i[0] % 2)).Std().Should().Be(0.5);

    [Fact]
    public void An_infinite_entry_is_no_gap()
    {
        var x = DenseTensor.FromFunction([20], i => i[0] == 3 ? double.PositiveInfinity : double.NaN);
        new[] { x.Min(), x.Max(), x.Sum(), x.Mean() }.Should().AllBeEquivalentTo(double.PositiveInfinity);
    }

    [Fact]
    public void Products_with_vectors_and_arrays_sum_along_each_fibre() => ForTensors((x, random) =>
    {
        int mode = random.Next(x.Order);
        var matrix = random.Matrix(2, x.Shape[mode]);
        double Product(int row, int[] others) => x.Fibre(mode, others).Select((value, i) => value * matrix[row, i]).Sum();

        x.ModeProduct(matrix.Row(0), mode).ShouldBe(x.Shape.Without(mode), index => Product(0, index), 1e-13);
        x.ModeProduct(matrix.ToArray(), mode)
            .ShouldBe(x.Shape.With(mode, 2), index => Product(index[mode], index.Without(mode)), 1e-13);
    }, gaps: 0.03);

    [Fact]
    public void Inner_outer_and_contracted_products_follow_their_definitions() => ForTensors((x, random) =>
    {
        int mode = random.Next(x.Order), split = x.Order - 1;
        DenseTensor y = random.Tensor(2, x.Shape[mode], 3), twin = random.Tensor([.. x.Shape]), vector = random.Tensor(3);
        int[] all = [.. Enumerable.Range(0, x.Order)], reversed = [.. Enumerable.Reverse(all)];
        double inner = x.ToArray().Zip(twin.ToArray(), (a, b) => a * b).Sum();

        x.Inner(twin).Should().BeApproximately(inner, 1e-12);
        x.Contract(twin.Permute(reversed), all, reversed).ShouldBe([], _ => inner, 1e-12);
        x.Outer(vector).ShouldBe([.. x.Shape, 3], index => x[index[..^1]] * vector[index[^1]]);
        x.Contract(vector, [], []).ShouldBe([.. x.Shape, 3], index => x[index[..^1]] * vector[index[^1]], 1e-15);
        x.Contract(y, [mode], [1]).ShouldBe(
            [.. x.Shape.Without(mode), 2, 3],
            index => x.Fibre(mode, index[..split]).Zip(y.Fibre(1, index[split..]), (a, b) => a * b).Sum(),
            1e-13);
    }, gaps: 0);

    [Fact]
    public void Each_column_of_a_Khatri_Rao_product_is_a_Kronecker_product() => ForTensors((x, random) =>
    {
        Matrix<double>[] matrices = [.. x.Shape.Select(size => random.Matrix(size, 2))];
        var product = TensorAlgebra.KhatriRao(matrices);
        for (int r = 0; r < 2; r++)
        {
            product.Column(r).ShouldBeNear(Kronecker(matrices.Select(matrix => matrix.Column(r).ToColumnMatrix())).Column(0));
        }
    });

    [Fact]
    public void Arrays_and_tensors_of_the_platform_get_each_entry_at_its_index() => ForTensors((x, _) =>
    {
        var (array, tensor, matrix) = (x.ToMultidimensionalArray(), x.ToTensor(), x.Reshape(x.Shape[0], -1).ToMatrix());
        Enumerable.Range(0, array.Rank).Select(array.GetLength).Should().Equal(x.Shape);
        x.ShouldBe(x.Shape, index => (double)array.GetValue(index)!);
        x.ShouldBe(x.Shape, index => tensor[Array.ConvertAll(index, i => (nint)i)]);
        matrix.ToRowMajorArray().Should().Equal(x.ToArray());
        x.ToVector().Should().Equal(x.ToArray());
    });

    [Fact]
    public void Bad_ranges_are_quoted_with_the_shape()
    {
        Refused(() => Cube[1..3, 2..9], "*[1..3, 2..9]*4×5×6*2..9 leaves mode 1*0 to 4*");
        Refused(() => Cube[.., .., ^7..], "*[.., .., ^7..^0]*leaves mode 2*");
        Refused(() => Cube[.., 5], "*[.., 5]*leaves mode 1*");
        Refused(() => Cube[^0, ..], "*^0 leaves mode 0*");
        Refused(() => Cube[3..1], "*3..1 takes nothing from mode 0*");
        Refused(() => Cube[ModeRange.Between(2, 2)], "*2..2 takes nothing*");
        Refused(() => Cube[.., .., .., ..], "*4 parts*4×5×6*3 modes*");
        Refused(() => Cube[-1, ..], "*-1 is negative*^1*");
        Refused(() => Cube.Slice(3, 0), "*no mode 3*");
        Refused(() => Cube.Slice(1, -1), "*index -1*4×5×6*mode 1 runs from 0 to 4*");
        Refused(() => Cube.Take(0, [1, 4]), "*index 4*4×5×6*");
        Refused(() => Cube.Take(0, []), "No index of mode 0*");
        Refused(() => Cube.Drop(0, [0, 1, 2, 3]), "All 4 indices of mode 0*");
        Refused(() => Cube.Mean(3), "*no mode 3*");
    }

    [Fact]
    public void Mismatched_shapes_are_quoted()
    {
        var other = DenseTensor.Full([4, 5], 1);
        Refused(() => Cube + other, "*4×5×6 and 4×5*5 meets 4*");
        Refused(() => Cube.Permute(0, 0, 1), "*(0, 0, 1)*4×5×6*");
        Refused(() => Cube.Reshape(7, -1), "*4×5×6 has 120 entries*(7, -1)*");
        Refused(() => Cube.Reshape(-1, -1), "*(-1, -1)*Only one*");
        Refused(() => DenseTensor.Stack([Cube, other]), "*place 1 is 4×5,*4×5×6*");
        Refused(() => DenseTensor.Stack([]), "*no tensors*");
        Refused(() => DenseTensor.Concatenate([Cube, Cube[.., ..2]], 2), "*place 1 is 4×2×6*4×5×6*mode 2 only*");
        Refused(() => Cube.ModeProduct([1.0, 2], 1), "*2 entries*mode 1*4×5×6*");
        Refused(() => Cube.Inner(other), "*4×5,*4×5×6*");
        Refused(() => Cube.Contract(other, [0], [1]), "*(0)*4×5×6*(1)*4×5*");
        Refused(() => Cube.Contract(other, [0, 0], [0, 1]), "*(0, 0)*twice*");
        Refused(() => TensorAlgebra.KhatriRao(Identity(2), Identity(3)), "*2×2, 3×3*");
        Cube.Invoking(x => x.ToMatrix()).Should().Throw<InvalidOperationException>().WithMessage("*4×5×6*");
    }

    [Fact]
    public void No_decomposition_takes_a_vector()
    {
        var vector = DenseTensor.Full([9], 1);
        Func<object>[] fits =
        [
            () => Tucker.Complete(vector), () => Tucker.CompleteAuto(vector),
            () => Tucker.Complete(SparseTensor.FromDense(vector)),
            () => ClassicTucker.Hosvd(vector, [1]), () => ClassicTucker.SequentialHosvd(vector, 0.1),
            () => TensorSource.Wrap<float>(new float[9], 9),
        ];
        Array.ForEach(fits, fit => Refused(fit, "*at least two modes*vector of 9 entries*"));
    }

    [Fact]
    public void Shapes_and_ranks_print_as_numbers()
    {
        var model = Tucker.Complete(Cube, new TuckerOptions { MaxRank = [2] });
        $"{Cube.Shape} {model.Shape} {model.Rank} {model.Options.MaxRank}".Should().Be("(4, 5, 6) (4, 5, 6) (1, 1, 1) (2)");
        $"{model.History[^1]}".Should().Contain("Rank = (1, 1, 1)");
    }

    private static void CheckReductions(DenseTensor x, int mode)
    {
        Check(x.Sum(), x.Sum(mode), values => values.Sum());
        Check(x.CountObserved(), x.CountObserved(mode), values => values.Length);
        Check(x.Mean(), x.Mean(mode), values => values.Mean());
        Check(x.Min(), x.Min(mode), values => values.Minimum());
        Check(x.Max(), x.Max(mode), values => values.Maximum());
        Check(x.Std(), x.Std(mode), values => values.PopulationStandardDeviation());
        Check(x.Std(sample: true), x.Std(mode, sample: true), values => values.StandardDeviation());
        x.Mean(mode, keepMode: true).Shape.Should().Equal(x.Shape.With(mode, 1));

        void Check(double whole, DenseTensor along, Func<double[], double> reduce)
        {
            double Reduced(double[] values) => reduce([.. values.Where(value => !double.IsNaN(value))]);
            DenseTensor.Full([1], whole).ShouldBe([], _ => Reduced(x.ToArray()), 1e-12);
            along.ShouldBe(x.Shape.Without(mode), index => Reduced(x.Fibre(mode, index)), 1e-12);
        }
    }
}
