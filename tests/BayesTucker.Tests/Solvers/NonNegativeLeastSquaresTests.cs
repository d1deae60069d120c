using BayesTucker.Kernels;
using BayesTucker.Solvers;
using MathNet.Numerics.LinearAlgebra;

namespace BayesTucker.Tests.Solvers;

public class NonNegativeLeastSquaresTests
{
    [Fact]
    public void The_result_is_the_best_of_the_solutions_on_every_support() => Problems.ForAll(7, (n, random) =>
    {
        var (hessian, b) = (random.Gram(n, n + 2), random.Gaussian(n));
        var best = Enumerable.Range(0, 1 << n).Select(support => SolveOn(support, hessian, b))
            .Where(x => x.Minimum() >= 0).MinBy(x => Problems.Energy(hessian, b, x));
        Improve(hessian, b, random.Gaussian(n).PointwiseMaximum(0)).ShouldBeNear(best, 1e-9);
    });

    [Fact]
    public void A_singular_problem_stays_feasible_and_gets_no_worse() => Problems.ForAll(10, (n, random) =>
    {
        var (hessian, start) = (random.Gram(n + 1, (n + 1) / 2), random.Gaussian(n + 1).PointwiseAbs());
        var b = hessian * random.Gaussian(n + 1);
        double[] x = Improve(hessian, b, start);
        x.Should().OnlyContain(value => value >= 0);
        Problems.Energy(hessian, b, x).Should().BeLessThan(Problems.Energy(hessian, b, start) + 1e-9);
    });

    private static Vector<double> SolveOn(int support, Matrix<double> hessian, Vector<double> b)
    {
        bool IsFree(int i) => ((support >> i) & 1) == 1;
        return hessian.MapIndexed((i, j, value) => IsFree(i) && IsFree(j) ? value : i == j ? 1 : 0)
            .Solve(b.MapIndexed((i, value) => IsFree(i) ? value : 0));
    }

    private static double[] Improve(Matrix<double> hessian, Vector<double> b, Vector<double> start)
    {
        double[] x = [.. start];
        NonNegativeLeastSquares.Improve(hessian.Lower(), b.ToArray(), x, new MatrixView(x.Length, x.Length));
        return x;
    }
}
