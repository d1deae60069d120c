using System.Globalization;
using System.Reflection;
using System.Runtime.CompilerServices;

namespace BayesTucker.Cli.Tests.Released;

/// <summary>Lists a built assembly's public members as PublicAPI.Shipped.txt spells them, inherited members included.</summary>
internal static class PublicApi
{
    private const BindingFlags Visible =
        BindingFlags.Public | BindingFlags.Instance | BindingFlags.Static | BindingFlags.FlattenHierarchy;

    private static readonly Dictionary<Type, string> Keywords = new()
    {
        [typeof(void)] = "void",
        [typeof(bool)] = "bool",
        [typeof(byte)] = "byte",
        [typeof(char)] = "char",
        [typeof(int)] = "int",
        [typeof(long)] = "long",
        [typeof(double)] = "double",
        [typeof(string)] = "string",
        [typeof(object)] = "object",
    };

    public static IEnumerable<string> Of(Assembly assembly) =>
        assembly.GetExportedTypes().Where(type => !type.IsGenericType).SelectMany(type => Members(type).Prepend(type.FullName));

    private static IEnumerable<string> Members(Type type)
    {
        if (type.IsEnum)
        {
            return Enum.GetNames(type).Select(name => $"{type}.{name} = {Enum.Parse(type, name):D} -> {type}");
        }

        string[] implicitConstructor = type.IsValueType ? [$"{type}.{type.Name}() -> void"] : [];
        return
        [
            .. implicitConstructor,
            .. type.GetFields(Visible).Where(field => field.IsLiteral).Select(field => FormattableString.Invariant(
                $"const {type}.{field.Name} = {field.GetRawConstantValue()} -> {NameOf(field.FieldType)}")),
            .. type.GetConstructors().Select(constructor => $"{type}.{type.Name}({Parameters(constructor)}) -> void"),
            .. type.GetMethods(Visible).Select(method =>
                $"{(method.IsStatic ? "static " : "")}{type}.{Name(method)} -> {TypeOf(method.ReturnParameter)}"),
        ];
    }

    private static string Name(MethodInfo method) => method.Name.Split('_', 2) switch
    {
        ["get", "Item"] => $"this[{Parameters(method)}].get",
        ["get", var property] => $"{property}.get",
        ["set", var property] => $"{property}.{(method.ReturnParameter.GetRequiredCustomModifiers() is [] ? "set" : "init")}",
        ["op", "Equality"] => $"operator ==({Parameters(method)})",
        ["op", "Inequality"] => $"operator !=({Parameters(method)})",
        ["op", "Implicit"] => $"implicit operator {TypeOf(method.ReturnParameter)}({Parameters(method)})",
        _ when method.IsGenericMethod =>
            $"{method.Name}<{string.Join(", ", method.GetGenericArguments().Select(NameOf))}>({Parameters(method)})",
        _ => $"{method.Name}({Parameters(method)})",
    };

    private static string NameOf(Type type) => Keywords.GetValueOrDefault(type, type.FullName ?? type.Name);

    private static string Parameters(MethodBase method) => string.Join(", ", method.GetParameters().Select(parameter =>
    {
        string modifier = parameter.IsOut ? "out "
            : parameter.IsDefined(typeof(ParamArrayAttribute)) ? "params "
            : parameter.Position == 0 && method.IsDefined(typeof(ExtensionAttribute)) ? "this " : "";
        return $"{modifier}{TypeOf(parameter)} {parameter.Name}{(parameter.HasDefaultValue ? $" = {Default(parameter)}" : "")}";
    }));

    private static string Default(ParameterInfo parameter) => parameter.DefaultValue switch
    {
        null when parameter.ParameterType is { IsValueType: true, IsGenericType: false } type => $"default({type})",
        null => "null",
        bool value => value ? "true" : "false",
        Enum value => $"{value.GetType()}.{value}",
        var value => Convert.ToString(value, CultureInfo.InvariantCulture),
    };

    private static string TypeOf(ParameterInfo parameter) => Spell(
        parameter.ParameterType,
        new NullabilityInfoContext().Create(parameter),
        parameter.GetCustomAttribute<TupleElementNamesAttribute>()?.TransformNames ?? []);

    private static string Spell(Type type, NullabilityInfo nullability, IList<string> tupleNames)
    {
        type = type.IsByRef ? type.GetElementType() : type;
        if (Nullable.GetUnderlyingType(type) is { } underlying)
        {
            return Spell(underlying, nullability, tupleNames) + "?";
        }

        var arguments = type.GenericTypeArguments.Zip(nullability.GenericTypeArguments, (t, n) => Spell(t, n, tupleNames));
        string name = type switch
        {
            { IsArray: true } => $"{Spell(type.GetElementType(), nullability.ElementType, tupleNames)}[]",
            { IsGenericType: false } => NameOf(type),
            _ when type.IsAssignableTo(typeof(ITuple)) =>
                $"({string.Join(", ", arguments.Zip(tupleNames, (a, n) => $"{a} {n}"))})",
            _ => $"{type.Namespace}.{type.Name.Split('`')[0]}<{string.Join(", ", arguments)}>",
        };
        return type.IsValueType || type.IsGenericParameter ? name
            : name + nullability.ReadState switch { NullabilityState.NotNull => "!", NullabilityState.Nullable => "?", _ => "" };
    }
}
