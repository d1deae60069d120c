using BayesTucker.Kernels;

namespace BayesTucker.Ensemble;

/// <summary>The models that a source proposes, given the scores of all so far.</summary>
internal delegate IEnumerable<FittedModel> Proposer(TrialScores soFar);

/// <summary>
/// The one way to a blend: test some models as a plan says, weigh them, calibrate the result, and finish those that have a
/// weight. Nothing but the test decides a weight.
/// </summary>
/// <param name="Members">The finished models, the heaviest first.</param>
/// <param name="Mixing">Their weights and the calibration.</param>
/// <param name="Tests">How those were found.</param>
/// <param name="Tried">The models as they were first tested, the best first.</param>
/// <param name="Notes">What was left untried, and why.</param>
internal sealed record ModelSelection(
    FittedModel[] Members, DepthMixing Mixing, BlendTest[] Tests, FittedModel[] Tried, string[] Notes)
{
    /// <summary>Null if the data is too small to test on, or nothing is proposed.</summary>
    public static ModelSelection? Run(ValidationPlan plan, IEnumerable<Proposer> proposers, Workspace workspace)
    {
        if (plan.First is null)
        {
            return null;
        }

        var comparison = Compare(plan, proposers, workspace);
        if (comparison.Models is [])
        {
            return null;
        }

        FittedModel[] tried = [.. comparison.Models.OrderBy(comparison.LossOf)];
        using var repeats = plan.Repeats.GetEnumerator();
        for (bool isFirst = true; !comparison.IsSettled && repeats.MoveNext(); isFirst = false)
        {
            if (isFirst)
            {
                comparison.DropOutclassed();
            }

            comparison.Add(repeats.Current);
        }

        var (kept, mixing, tests) = comparison.Decide();
        FittedModel[] members = Array.ConvertAll(kept, model => Finished(plan, model, kept.Length == 1));
        return new(members, mixing, tests, tried, [.. comparison.Notes]);
    }

    /// <summary>Tests the first proposal of every source, and then the rest of each in turn.</summary>
    public static ModelComparison Compare(ValidationPlan plan, IEnumerable<Proposer> proposers, Workspace workspace)
    {
        var comparison = new ModelComparison(plan, workspace);
        List<IEnumerator<FittedModel>> sources = [];
        try
        {
            foreach (var propose in proposers)
            {
                sources.Add(propose(comparison).GetEnumerator());
                EnterNext(sources[^1]);
            }

            foreach (var source in sources)
            {
                while (EnterNext(source))
                {
                    workspace.Cancellation.ThrowIfCancellationRequested();
                }
            }
        }
        finally
        {
            sources.ForEach(source => source.Dispose());
        }

        return comparison;

        bool EnterNext(IEnumerator<FittedModel> source)
        {
            bool hasNext = source.MoveNext();
            if (hasNext)
            {
                comparison.Enter(source.Current);
            }

            return hasNext;
        }
    }

    private static FittedModel Finished(ValidationPlan plan, FittedModel tested, bool isAlone)
    {
        var finished = plan.Finish(tested, isAlone);
        return finished?.Family.Id == tested.Family.Id ? finished
            : throw new InvalidOperationException(
                $"The model {tested.Name} must give one of its own family when it is refitted.");
    }
}
