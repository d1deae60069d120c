using Mono.Cecil;

namespace BayesTucker.Layers.Tests;

/// <summary>Reads which types the compiled code uses.</summary>
internal static class CompiledCode
{
    public static ModuleDefinition Load(string project) =>
        ModuleDefinition.ReadModule(Path.Combine(AppContext.BaseDirectory, $"{project}.dll"));

    /// <summary>The name of the outermost type, without its generic arity.</summary>
    public static string Name(TypeReference type) => type.IsNested ? Name(type.DeclaringType) : type.FullName.Split('`')[0];

    /// <summary>Every type in the signatures and bodies of a type, its lambdas and nested types included.</summary>
    public static IEnumerable<string> Uses(TypeDefinition type) => Mentions(type).SelectMany(Unwrap).Select(Name).Distinct();

    private static IEnumerable<TypeReference> Mentions(TypeDefinition type) =>
    [
        type.BaseType,
        .. type.Interfaces.Select(item => item.InterfaceType),
        .. type.Fields.Select(field => field.FieldType),
        .. type.Methods.SelectMany(Signature),
        .. type.Methods.Where(method => method.HasBody)
            .SelectMany(method => method.Body.Instructions)
            .SelectMany(instruction => instruction.Operand switch
            {
                TypeReference other => [other],
                FieldReference field => [field.DeclaringType],
                GenericInstanceMethod method => [method.DeclaringType, .. method.GenericArguments, .. Signature(method)],
                MethodReference method => [method.DeclaringType, .. Signature(method)],
                _ => Array.Empty<TypeReference>(),
            }),
        .. type.NestedTypes.SelectMany(Mentions),
    ];

    private static IEnumerable<TypeReference> Signature(MethodReference method) =>
        method.Parameters.Select(parameter => parameter.ParameterType).Append(method.ReturnType);

    private static IEnumerable<TypeReference> Unwrap(TypeReference type) => type switch
    {
        null or GenericParameter or FunctionPointerType => [],
        GenericInstanceType generic => [generic.ElementType, .. generic.GenericArguments.SelectMany(Unwrap)],
        TypeSpecification wrapped => Unwrap(wrapped.ElementType),
        _ => [type],
    };
}
