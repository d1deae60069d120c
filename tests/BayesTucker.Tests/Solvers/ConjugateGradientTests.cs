using BayesTucker.Kernels;
using BayesTucker.Tensors;
using MathNet.Numerics.LinearAlgebra;

namespace BayesTucker.Tests.Solvers;

public class ConjugateGradientTests
{
    [Fact]
    public void Enough_steps_give_the_dense_solution_from_any_start() => Problems.ForAll(12, (n, random) =>
    {
        var (hessian, b) = (random.Gram(n, 3 * n), random.Gaussian(n));
        Solve(hessian, Jacobi(hessian), b, random.Gaussian(n), steps: 2 * n).ShouldBeNear(hessian.Solve(b), 1e-6);
    });

    [Fact]
    public void An_exact_preconditioner_needs_one_step() => Problems.ForAll(12, (n, random) =>
    {
        var (hessian, b) = (random.Gram(n, 3 * n), random.Gaussian(n));
        Solve(hessian, hessian.Inverse(), b, random.Gaussian(n), steps: 1).ShouldBeNear(hessian.Solve(b), 1e-10);
    });

    [Fact]
    public void No_step_raises_the_energy() => Problems.ForAll(8, (n, random) =>
    {
        var (hessian, b, start) = (random.Gram(n, n + 1), random.Gaussian(n), random.Gaussian(n));
        double[] energies = [.. Enumerable.Range(0, n + 1)
            .Select(steps => Problems.Energy(hessian, b, Solve(hessian, Jacobi(hessian), b, start, steps)))];
        energies.Zip(energies.Skip(1), (before, after) => after - before).Max().Should().BeLessThan(1e-10);
    });

    [Fact]
    public void Only_the_first_step_is_taken_when_every_gain_is_negligible() => Problems.ForAll(8, (n, random) =>
    {
        var (hessian, b, start) = (random.Gram(n, n + 1), random.Gaussian(n), random.Gaussian(n));
        var residual = b - (hessian * start);
        var direction = Jacobi(hessian) * residual;
        Solve(hessian, Jacobi(hessian), b, start, steps: 9, negligibleGain: 1e30)
            .ShouldBeNear(start + (residual * direction / (direction * (hessian * direction)) * direction), 1e-12);
    });

    [Theory]
    [InlineData(0)]
    [InlineData(-1)]
    public void An_operator_without_positive_curvature_leaves_the_start(double curvature)
    {
        var (identity, start) = (Matrix<double>.Build.DenseIdentity(3), Vector<double>.Build.Dense([1, 2, 3]));
        Solve(curvature * identity, identity, 2 * start, start, steps: 5).Should().Equal(start);
    }

    private static Matrix<double> Jacobi(Matrix<double> hessian) =>
        Matrix<double>.Build.DenseOfDiagonalVector(1 / hessian.Diagonal());

    private static double[] Solve(
        Matrix<double> hessian, Matrix<double> inverse, Vector<double> b, Vector<double> start, int steps,
        double negligibleGain = 0)
    {
        using var workspace = new Workspace(threads: 1);
        var x = new TensorView([b.Count]);
        start.ToArray().CopyTo(x.Span);
        ConjugateGradient.Solve(workspace, new DenseSystem(hessian, inverse), x, b.ToArray(), steps, negligibleGain);
        return x.Span.ToArray();
    }

    private sealed class DenseSystem(Matrix<double> hessian, Matrix<double> inverse) : IPreconditioned
    {
        public void Apply(TensorView x, TensorView result) => Multiply(hessian, x, result);

        public void Precondition(TensorView x, TensorView result) => Multiply(inverse, x, result);

        private static void Multiply(Matrix<double> matrix, TensorView x, TensorView result) =>
            (matrix * Vector<double>.Build.Dense(x.Span.ToArray())).ToArray().CopyTo(result.Span);
    }
}
