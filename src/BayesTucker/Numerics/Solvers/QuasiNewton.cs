using System.Numerics.Tensors;
using BayesTucker.Kernels;

namespace BayesTucker.Solvers;

/// <summary>
/// L-BFGS with backtracking, for a budget of evaluations. Math.NET's minimisers throw when their budget ends or a value is
/// infinite, and both are routine here.
/// </summary>
internal static class QuasiNewton
{
    /// <summary>Most numbers are logarithms, so this changes a scale by a factor of e at most.</summary>
    private const double LongestStep = 1;

    /// <summary>A gain in log likelihood that no test could tell from none.</summary>
    private const double Negligible = 0.01;

    /// <summary>Armijo's usual share of the promised gain.</summary>
    private const double Sufficient = 1e-4;

    public static double[] Minimise(Func<double[], (double Value, double[] Gradient)> function, double[] start, int evaluations)
    {
        var (point, (value, gradient)) = (start, function(start));
        List<(double[] Step, double[] Change)> history = [];
        while (evaluations > 0 && double.IsFinite(value))
        {
            double[] direction = Direction(gradient, history);
            double promise = -Dot(gradient, direction);
            if (!(promise > Negligible))
            {
                break;
            }

            double length = Math.Min(1, LongestStep / Math.Abs(TensorPrimitives.MaxMagnitude<double>(direction)));
            for (; evaluations-- > 0; length /= 4)
            {
                double[] next = [.. point];
                Vectors.AddScaled(length, direction, next);
                var (lower, slope) = function(next);
                if (lower <= value - (Sufficient * length * promise))
                {
                    double[] step = Difference(next, point), change = Difference(slope, gradient);
                    if (Dot(step, change) > 0)
                    {
                        history.Add((step, change));
                    }

                    (point, value, gradient) = (next, lower, slope);
                    break;
                }
            }
        }

        return point;
    }

    /// <summary>The two-loop recursion.</summary>
    private static double[] Direction(double[] gradient, List<(double[] Step, double[] Change)> history)
    {
        double[] direction = [.. gradient.Select(slope => -slope)], shares = new double[history.Count];
        for (int i = history.Count - 1; i >= 0; i--)
        {
            shares[i] = Dot(history[i].Step, direction) / Dot(history[i].Step, history[i].Change);
            Vectors.AddScaled(-shares[i], history[i].Change, direction);
        }

        if (history is [.., var last])
        {
            TensorPrimitives.Multiply(direction, Dot(last.Step, last.Change) / Dot(last.Change, last.Change), direction);
        }

        foreach (var (i, (step, change)) in history.Index())
        {
            Vectors.AddScaled(shares[i] - (Dot(change, direction) / Dot(step, change)), step, direction);
        }

        return direction;
    }

    private static double Dot(double[] a, double[] b) => TensorPrimitives.Dot<double>(a, b);

    private static double[] Difference(double[] a, double[] b) => [.. a.Zip(b, (first, second) => first - second)];
}
