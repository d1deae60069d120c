using BayesTucker.Tensors;

namespace BayesTucker.Auto;

/// <summary>The weights of the models for one kind of entry, and the factor on the standard deviation of their mixture.</summary>
internal sealed record Recipe(double[] Weights, double Scale)
{
    public double Mean(double[][] means, int entry)
    {
        double mean = 0;
        for (int k = 0; k < means.Length; k++)
        {
            mean += Weights[k] * means[k][entry];
        }

        return mean;
    }

    /// <summary>The models' own variance plus their disagreement, summed without a square that could overflow.</summary>
    public double Std(double[][] means, double[][] stds, int entry)
    {
        double mean = Mean(means, entry), std = 0;
        for (int k = 0; k < means.Length; k++)
        {
            std = double.Hypot(std, Math.Sqrt(Weights[k]) * double.Hypot(stds[k][entry], means[k][entry] - mean));
        }

        return Scale * std;
    }

    /// <summary>The draw of the model that a number from 0 to 1 picks, stretched about the mixture's mean.</summary>
    public double Draw(double[][] means, double[][] draws, double pick, int entry)
    {
        int k = 0;
        while (k < Weights.Length - 1 && (pick -= Weights[k]) >= 0)
        {
            k++;
        }

        double mean = Mean(means, entry);
        return mean + (Scale * (draws[k][entry] - mean));
    }
}

/// <summary>Gives each entry its recipe: the last one if it lies in an empty fibre, and the first otherwise.</summary>
internal sealed class Mixture(TuckerModel[] models, BlendTest[] tests, GapPattern? pattern)
{
    private readonly int[] _shape = models[0].Sizes;
    private readonly Recipe[] _recipes =
        Array.ConvertAll(tests, test => new Recipe([.. models.Select(test.WeightOf)], test.IntervalScale));

    public Recipe At(int[] index) => pattern?.IsInEmptyFibre(index) == true ? _recipes[^1] : _recipes[0];

    /// <summary>A tensor of what a formula gives for each cell's recipe and row-major position.</summary>
    public DenseTensor Everywhere(Func<Recipe, int, double> formula)
    {
        var result = TensorAlgebra.Uninitialised(_shape);
        int[] index = new int[_shape.Length];
        for (int e = 0; e < result.Length; e++, Shapes.Advance(index, _shape))
        {
            result.Storage[e] = formula(At(index), e);
        }

        return result;
    }
}
