using BayesTucker.Inference;
using BayesTucker.Tensors;

namespace BayesTucker.Search;

/// <summary>Removes the components that the prior has shrunk to nothing, and sees those that are on their way out.</summary>
internal static class Pruning
{
    /// <summary>Empirical: a component is fading when a sweep leaves its mean less than this part of its share.</summary>
    private const double Fading = 0.98;

    /// <summary>Removes the dead components, but never a mode's last. A sweep must follow.</summary>
    public static void Prune(Posterior q, Problem problem)
    {
        for (int n = 0; n < q.Factors.Length; n++)
        {
            var factor = q.Factors[n];
            var components = Enumerable.Range(0, factor.Rank);
            if (factor.Rank > 1 && !problem.Modes[n].IsRankFixed && !components.All(factor.IsAlive))
            {
                using var scope = problem.Workspace.Scope();
                int[] kept = [.. components.Where(factor.IsAlive).DefaultIfEmpty(components.MaxBy(factor.MeanShare))];
                q.Core.Transform(problem.Workspace.Selection(kept, factor.Rank), n, 0);
                factor.Keep(kept);
            }
        }
    }

    /// <summary>The mean's share of each mode's weakest component. It is not a number before the first sweep.</summary>
    public static double[] Weakest(Posterior q) =>
        Array.ConvertAll(q.Factors, factor => Enumerable.Range(0, factor.Rank).Min(factor.MeanShare));

    /// <summary>
    /// True if a component has faded since <paramref name="before"/>. Its last steps change the bound too little to be seen.
    /// </summary>
    public static bool IsFading(Posterior q, double[] before, Problem problem) => Weakest(q)
        .Where((now, n) => !problem.Modes[n].IsRankFixed && (q.Factors[n].Rank > 1 || now > q.Factors[n].DeadShare)
            && now < Fading * before[n])
        .Any();
}
