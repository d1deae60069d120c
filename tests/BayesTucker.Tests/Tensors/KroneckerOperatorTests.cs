using static BayesTucker.Tests.Tensors.Explicit;

namespace BayesTucker.Tests.Tensors;

public class KroneckerOperatorTests
{
    [Theory]
    [InlineData(false, 0.3)]
    [InlineData(true, 0.3)]
    [InlineData(true, 0)]
    public void Every_operation_matches_the_explicit_matrix(bool weighted, double shift) => ForShapes(
        (shape, random) =>
        {
            var halves = shape.Select(size => random.Matrix(size, shift == 0 ? size + 6 : random.Next(1, 5)));
            var matrices = halves.Select(half => half * half.Transpose()).ToArray();
            double Weight(int _) => weighted ? 0.2 + random.NextDouble() : 1;
            double[][] diagonals = [.. shape.Select(size => Enumerable.Range(0, size).Select(Weight).ToArray())];
            var whole = (shift * Kronecker(diagonals.Select(Diagonal))) + (1.7 * Kronecker(matrices));
            var (factor, x) = (whole.Cholesky(), random.Tensor(shape));

            var free = new KroneckerOperator(matrices, shift, 1.7, weighted ? diagonals : null);
            matrices[0].Clear();
            Array.Clear(diagonals[0]);

            free.Apply(x).Vec().ShouldBeNear(whole * x.Vec());
            free.Solve(x).Vec().ShouldBeNear(factor.Solve(x.Vec()), 1e-9);
            free.Diagonal().Vec().ShouldBeNear(whole.Diagonal());
            free.InverseDiagonal().Vec().ShouldBeNear(factor.Solve(Identity(x.Length)).Diagonal(), 1e-9);
            free.LogDeterminant.Should().BeApproximately(factor.DeterminantLn, 1e-9 * x.Length);
        },
        cases: 20);

    [Fact]
    public void Parts_outside_the_theorems_are_named()
    {
        var one = Identity(2);
        Refused(() => new KroneckerOperator([one, new Random(1).Matrix(2, 3)]), "*mode 1 is 2×3*square*");
        Refused(() => new KroneckerOperator([one, new Random(1).Matrix(2, 2)]), "*mode 1*(1, 0)*symmetric*");
        Refused(() => new KroneckerOperator([one, Diagonal([1, double.NaN])]), "*mode 1*(1, 1)*finite*");
        Refused(() => new KroneckerOperator([one, Diagonal([1, -0.001])]), "*mode 1 has a negative eigenvalue*");
        Refused(() => new KroneckerOperator([Diagonal([1, 0]), one], shift: 0), "*mode 0 is singular*");
        Refused(() => new KroneckerOperator([one, one], scale: -1), "*scale is -1*");
        Refused(() => new KroneckerOperator([one, one], diagonals: [[1, 1], [1, 0]]), "*diagonal for mode 1*");
        Refused(() => new KroneckerOperator([one, one], diagonals: [[1, 1]]), "*1 diagonals*");
        Refused(() => new KroneckerOperator([.. Enumerable.Repeat(1e100 * one, 4)]), "*range*");
        Refused(() => new KroneckerOperator([one, one]).Solve(new Random(1).Tensor(2, 3)), "*2×3*2×2*");
    }
}
