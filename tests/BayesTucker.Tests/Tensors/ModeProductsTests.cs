using BayesTucker.Kernels;
using BayesTucker.Tensors;
using static BayesTucker.Tests.Tensors.Explicit;

namespace BayesTucker.Tests.Tensors;

public class ModeProductsTests
{
    [Fact]
    public void Products_that_skip_a_mode_match_the_Kronecker_product() => ForShapes((shape, random) =>
    {
        using var workspace = new Workspace(1);
        var x = random.Tensor(shape);
        var matrices = Array.ConvertAll(shape, size => random.Matrix(random.Next(1, 5), size));
        int skip = random.Next(-1, shape.Length);
        var expected = Kronecker(matrices.Select((matrix, n) => n == skip ? Identity(shape[n]) : matrix)) * x.Vec();
        DenseTensor.FromView(workspace.Multiply(x.View, Array.ConvertAll(matrices, m => m.ToView()), skip)).Vec()
            .ShouldBeNear(expected);
        DenseTensor.FromView(workspace.Project(x.View, Array.ConvertAll(matrices, m => m.Transpose().ToView()), skip))
            .Vec().ShouldBeNear(expected);
    });

    [Fact]
    public void Contractions_and_Gram_matrices_are_products_of_unfoldings() => ForShapes((shape, random) =>
    {
        using var workspace = new Workspace(1);
        int mode = random.Next(shape.Length);
        DenseTensor x = random.Tensor(shape), y = random.Tensor([.. shape.Select((size, n) => n == mode ? 3 : size)]);
        workspace.Contract(x.View, y.View, mode).ToMatrix().ShouldBeNear(x.Unfold(mode) * y.Unfold(mode).Transpose());
        var gram = Identity(shape[mode]).ToView();
        workspace.AddGram(x.View, mode, gram);
        gram.ToMatrix().ShouldBeNear(Identity(shape[mode]) + (x.Unfold(mode) * x.Unfold(mode).Transpose()));
    });

    [Fact]
    public void A_permutation_moves_each_entry_to_its_permuted_index() => ForShapes((shape, random) =>
    {
        shape = [.. shape];
        shape[random.Next(shape.Length)] += 31;
        int[] modes = [.. Enumerable.Range(0, shape.Length)];
        random.Shuffle(modes);
        var x = random.Tensor(shape);
        var expected = DenseTensor.FromFunction(
            [.. modes.Select(n => shape[n])],
            index => x[[.. Enumerable.Range(0, shape.Length).Select(n => index[Array.IndexOf(modes, n)])]]);
        double[] found = new double[x.Length];
        Transposition.Permute(x.Values, shape, modes, found);
        found.Should().Equal(expected.ToArray());
    });

    [Fact]
    public void The_whitened_basis_diagonalises_both_matrices_of_a_singular_pair()
    {
        using var workspace = new Workspace(1);
        var half = new Random(1).Matrix(5, 3);
        var matrix = half * half.Transpose();
        var input = matrix.ToView();
        double[] diagonal = [0.01, 3, 1, 700, 2], values = new double[5];
        var basis = workspace.WhitenedEigen(input, diagonal, values).ToMatrix();
        (basis.Transpose() * Diagonal(diagonal) * basis).ShouldBeNear(Identity(5));
        (basis.Transpose() * matrix * basis).ShouldBeNear(Diagonal(values));
        values.Should().BeInDescendingOrder().And.OnlyContain(value => value >= 0);
        input.Span.ToArray().Should().Equal(matrix.ToRowMajorArray());
    }
}
