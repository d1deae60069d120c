using BayesTucker.Distributions;

namespace BayesTucker.Outcomes;

/// <summary>The distributions of some cells. Each is the average of the trees' quantiles, so its own never cross.</summary>
/// <param name="model">What the held-out truths showed.</param>
/// <param name="count">The number of cells.</param>
internal sealed class CellOutcomes(OutcomeModel model, int count)
{
    private readonly OutcomeTree[] _trees = model.Trees;
    private readonly ushort[][] _groups = Array.ConvertAll(model.Trees, _ => new ushort[count]);
    private readonly Cell[] _cells = new Cell[count];

    /// <summary>Looks a cell up.</summary>
    /// <param name="place">Its place among the cells.</param>
    /// <param name="channel">Its channel.</param>
    /// <param name="mean">The members' mean.</param>
    /// <param name="std">Their calibrated standard deviation.</param>
    /// <param name="isTested">False if the test held no gap like its own, so that the truths say nothing of it.</param>
    public void Set(int place, int channel, double mean, double std, bool isTested)
    {
        var kind = model.KindOf(channel);
        if (kind.IsYesOrNo)
        {
            double yes = isTested ? model.Mean(channel, mean, std) : Math.Clamp(mean, 0, 1);
            _cells[place] = new Cell(kind, yes, 0, 1 - yes, yes, IsLearnt: false);
            return;
        }

        if (!isTested || _trees is [])
        {
            _cells[place] = new Cell(kind, mean, std, 0, 0, IsLearnt: false);
            return;
        }

        Span<double> traits = stackalloc double[Outcome.TraitCount];
        Outcome.WriteTraits(kind, channel, mean, std, traits);
        double floor = 0, ceiling = 0;
        for (int t = 0; t < _trees.Length; t++)
        {
            var table = _trees[t][_groups[t][place] = _trees[t].GroupOf(traits)];
            floor += kind.HasFloor ? table.Floor / _trees.Length : 0;
            ceiling += kind.HasCeiling ? table.Ceiling / _trees.Length : 0;
        }

        _cells[place] = new Cell(kind, mean, Outcome.Spread(kind, std), floor, ceiling, IsLearnt: true);
    }

    /// <summary>A cell's quantile at a normal score.</summary>
    public double At(int place, double score)
    {
        var (kind, centre, spread, floor, ceiling, isLearnt) = _cells[place];
        if (floor + ceiling > 0)
        {
            double chance = NormalScore.Chance(score);
            if (chance <= floor || chance >= 1 - ceiling)
            {
                return chance <= floor ? kind.Least : kind.Most;
            }

            score = NormalScore.Of((chance - floor) / (1 - floor - ceiling));
        }

        double error = isLearnt ? 0 : score;
        for (int t = 0; isLearnt && t < _trees.Length; t++)
        {
            error += _trees[t][_groups[t][place]].ErrorAt(score) / _trees.Length;
        }

        return kind.Nearest(centre + (spread * error), avoidsPiles: floor + ceiling > 0);
    }

    private readonly record struct Cell(
        ChannelValues Kind, double Centre, double Spread, double Floor, double Ceiling, bool IsLearnt);
}
