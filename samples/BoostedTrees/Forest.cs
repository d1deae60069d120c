using BayesTucker;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers.FastTree;

namespace BoostedTrees;

/// <summary>What the trees may look at, and what they should say.</summary>
internal sealed record Example(float[] Features, float Label);

/// <summary>
/// A sum of trees. ML.NET grows them, and they are then copied into plain arrays, so that a loaded forest is the very one that
/// was fitted and its file holds nothing but numbers.
/// </summary>
/// <param name="Roots">The first node of each tree.</param>
/// <param name="Features">The feature that each node tests, or <see cref="Leaf"/>.</param>
/// <param name="Values">A leaf's value, or the threshold up to which a test leads on to the next node.</param>
/// <param name="Jumps">How far ahead the node lies that it leads to otherwise.</param>
internal sealed record Forest(int[] Roots, int[] Features, double[] Values, int[] Jumps)
{
    private const int Leaf = -1;

    public static Forest Grow(Example[] examples, int trees, int leastPerLeaf, int seed)
    {
        // The first tree is a single leaf with the mean, which is all that there is to learn from too few or equal examples.
        float mean = examples.Select(example => example.Label).DefaultIfEmpty().Average();
        List<int> roots = [0];
        List<(int Feature, double Value, int Jump)> nodes = [(Leaf, mean, 0)];
        if (examples.Length >= 2 * leastPerLeaf && examples.Any(other => !other.Features.SequenceEqual(examples[0].Features)))
        {
            var grown = Train([.. examples.Select(one => one with { Label = one.Label - mean })], trees, leastPerLeaf, seed);
            foreach (var (tree, weight) in grown.Trees.Zip(grown.TreeWeights).Where(pair => pair.First.NumberOfNodes > 0))
            {
                roots.Add(nodes.Count);
                nodes.AddRange(Flatten(tree, weight, 0));
            }
        }

        return new(
            [.. roots], [.. nodes.Select(n => n.Feature)], [.. nodes.Select(n => n.Value)], [.. nodes.Select(n => n.Jump)]);
    }

    /// <summary>Every test must lead forwards and stay inside the arrays, so that each walk ends at a leaf.</summary>
    public static Forest Load(ModelArchive archive, int featureCount)
    {
        int[] features = archive.ReadIntegers("features", Leaf, featureCount - 1);
        int count = features.Length;
        int[] jumps = archive.ReadIntegers("jumps", 0, count, count);
        archive.Require(jumps.Index().All(n => features[n.Index] == Leaf || (n.Item > 1 && n.Index + n.Item < count)), "jumps");
        double[] values = archive.Read("values", count, value => Math.Abs(value) <= float.MaxValue);
        return new(archive.ReadIntegers("roots", 0, count - 1), features, values, jumps);
    }

    public void Save(ModelArchive archive)
    {
        archive.Add("roots", [.. Roots]);
        archive.Add("features", [.. Features]);
        archive.Add("values", Values);
        archive.Add("jumps", [.. Jumps]);
    }

    public double Predict(float[] features) => Roots.Sum(node =>
    {
        while (Features[node] != Leaf)
        {
            node += features[Features[node]] <= Values[node] ? 1 : Jumps[node];
        }

        return Values[node];
    });

    private static RegressionTreeEnsemble Train(Example[] examples, int trees, int leastPerLeaf, int seed)
    {
        var context = new MLContext(seed);
        var schema = SchemaDefinition.Create(typeof(Example));
        schema[nameof(Example.Features)].ColumnType =
            new VectorDataViewType(NumberDataViewType.Single, examples[0].Features.Length);
        var trainer = context.Regression.Trainers.FastTree(new FastTreeRegressionTrainer.Options
        {
            NumberOfTrees = trees,
            NumberOfLeaves = 8,
            MinimumExampleCountPerLeaf = leastPerLeaf,
            LearningRate = 0.1,
            FeatureFraction = 0.7,
            Seed = seed,
            FeatureSelectionSeed = seed,
            NumberOfThreads = 1,
        });
        return trainer.Fit(context.Data.LoadFromEnumerable(examples, schema)).Model.TrainedTreeEnsemble;
    }

    /// <summary>A node, then its left branch, then its right one. ML.NET numbers the leaves from −1 downwards.</summary>
    private static (int Feature, double Value, int Jump)[] Flatten(RegressionTree tree, double weight, int node)
    {
        if (node < 0)
        {
            return [(Leaf, weight * tree.LeafValues[~node], 0)];
        }

        var (left, right) = (Flatten(tree, weight, tree.LeftChild[node]), Flatten(tree, weight, tree.RightChild[node]));
        var test = (tree.NumericalSplitFeatureIndexes[node], tree.NumericalSplitThresholds[node], 1 + left.Length);
        return [test, .. left, .. right];
    }
}
