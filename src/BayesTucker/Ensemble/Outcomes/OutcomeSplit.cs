namespace BayesTucker.Outcomes;

/// <summary>A question that parts outcomes into two groups with different distributions.</summary>
/// <param name="Trait">The trait that is asked about.</param>
/// <param name="Cut">Its highest value in the first group.</param>
internal readonly record struct OutcomeSplit(int Trait, double Cut)
{
    /// <summary>A group needs so many outcomes for its outer tenths to hold two each.</summary>
    private const int FewestOutcomes = 20;

    /// <summary>The cuts that are tried on each trait. Later splits refine them.</summary>
    private const int Cuts = 15;

    /// <summary>The cuts are quantiles of at most so many of the outcomes.</summary>
    private const int Sampled = 256;

    /// <summary>The errors are classed by their rank, so a split sees a change of centre, width, skew or tail alike.</summary>
    private static readonly double[] Ranks = [0.05, 0.25, 0.5, 0.75, 0.95];

    /// <summary>A class for each range of ranks, and one for each pile.</summary>
    private static int Classes => Ranks.Length + 3;

    /// <summary>The split that most raises the likelihood of the classes, or null if chance explains the gain.</summary>
    /// <param name="outcomes">The outcomes, in rising order of error.</param>
    public static OutcomeSplit? Find(Outcome[] outcomes)
    {
        if (outcomes.Length < 2 * FewestOutcomes)
        {
            return null;
        }

        int[] classes = Classify(outcomes);
        double[] all = new double[Classes];
        for (int e = 0; e < classes.Length; e++)
        {
            all[classes[e]] += outcomes[e].Evidence;
        }

        // Akaike's penalty for the new shares, and half the logarithm of the number of cuts for having picked the best.
        double best = LogLikelihood(all) + (all.Count(count => count > 0) - 1) + (Math.Log(Cuts * Outcome.TraitCount) / 2);
        OutcomeSplit? found = null;
        for (int trait = 0; trait < Outcome.TraitCount; trait++)
        {
            foreach (var (cut, likelihood) in Candidates(outcomes, classes, all, trait))
            {
                (best, found) = likelihood > best ? (likelihood, new OutcomeSplit(trait, cut)) : (best, found);
            }
        }

        return found;
    }

    public bool IsFirst(ReadOnlySpan<double> traits) => traits[Trait] <= Cut;

    private static int[] Classify(Outcome[] outcomes)
    {
        int[] classes = new int[outcomes.Length];
        int free = outcomes.Count(outcome => outcome.IsFree);
        for (int e = 0, rank = 0, range = 0; e < classes.Length; e++)
        {
            while (range < Ranks.Length && rank >= Ranks[range] * free)
            {
                range++;
            }

            classes[e] = outcomes[e].IsAtFloor ? Classes - 2 : outcomes[e].IsAtCeiling ? Classes - 1 : range;
            rank += outcomes[e].IsFree ? 1 : 0;
        }

        return classes;
    }

    private static IEnumerable<(double Cut, double Likelihood)> Candidates(
        Outcome[] outcomes, int[] classes, double[] all, int trait)
    {
        double[] cuts = CutsOf(outcomes, trait), between = new double[(cuts.Length + 1) * Classes];
        int[] sizes = new int[cuts.Length + 1];
        for (int e = 0; e < outcomes.Length; e++)
        {
            int place = 0;
            foreach (double cut in cuts)
            {
                place += outcomes[e].Traits[trait] > cut ? 1 : 0;
            }

            between[(place * Classes) + classes[e]] += outcomes[e].Evidence;
            sizes[place]++;
        }

        double[] first = new double[Classes], second = [.. all];
        for (int place = 0, size = 0; place < cuts.Length; place++)
        {
            for (int k = 0; k < Classes; k++)
            {
                first[k] += between[(place * Classes) + k];
                second[k] -= between[(place * Classes) + k];
            }

            size += sizes[place];
            if (Math.Min(size, outcomes.Length - size) >= FewestOutcomes)
            {
                yield return (cuts[place], LogLikelihood(first) + LogLikelihood(second));
            }
        }
    }

    private static double[] CutsOf(Outcome[] outcomes, int trait)
    {
        double[] sample = new double[Math.Min(outcomes.Length, Sampled)];
        for (int k = 0; k < sample.Length; k++)
        {
            sample[k] = outcomes[(int)((long)k * outcomes.Length / sample.Length)].Traits[trait];
        }

        Array.Sort(sample);
        return [.. Enumerable.Range(1, Cuts).Select(k => sample[k * sample.Length / (Cuts + 1)]).Distinct()];
    }

    private static double LogLikelihood(double[] counts)
    {
        double total = counts.Sum(), sum = 0;
        foreach (double count in counts)
        {
            sum += count > 0 && total > 0 ? count * Math.Log(count / total) : 0;
        }

        return sum;
    }
}
