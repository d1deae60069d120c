using BayesTucker.IO.Arrays;
using BayesTucker.Tensors;

namespace BayesTucker.IO;

/// <summary>What <see cref="ModelFile.Load"/> finds in a file.</summary>
public sealed class SavedModel
{
    internal SavedModel(TuckerModel model, TensorData description, TuckerBlend? blend = null) =>
        (Model, Description, Blend) = (model, description, blend);

    /// <summary>The model. It runs on the default threads and back end, which are not saved.</summary>
    public TuckerModel Model { get; }

    /// <summary>The blend, if the file holds an automatic fit. <see cref="Model"/> is then its leading model.</summary>
    public TuckerBlend? Blend { get; }

    /// <summary>
    /// The fitted data's labels and geometry, on a tensor with no entries. Pass it as <c>like</c> to write a result with them.
    /// </summary>
    public TensorData Description { get; }

    /// <inheritdoc/>
    public override string ToString() => Model.ToString();

    internal static TensorData Describe(int[] shape, Annotations annotations) =>
        new(null, new SparseTensor(shape, [.. shape.Select(_ => Array.Empty<int>())], []), annotations);

    internal static TensorData Describe(TuckerModel model, TensorData? like)
    {
        Shapes.CheckSame(like?.Sizes ?? model.Sizes, model.Sizes, "labelled data");
        return like ?? Describe(model.Sizes, new Annotations());
    }
}
