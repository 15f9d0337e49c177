using System.Reflection;

namespace Skerry.Core;

/// <summary>Marks a model's options, and gives the name under which run folders store them and the model's predictor.</summary>
[AttributeUsage(AttributeTargets.Class)]
internal sealed class ModelAttribute(string name, Type predictor) : Attribute
{
    public string Name { get; } = name;

    public Type Predictor { get; } = predictor;

    /// <summary>What the model is, in a few words.</summary>
    public required string Title { get; init; }

    /// <summary>The paper that a user of the model should cite.</summary>
    public required string Citation { get; init; }

    public static ModelAttribute Of(FitOptions options) => options.GetType().GetCustomAttribute<ModelAttribute>()!;

    /// <summary>The model of a stored name; null if there is none.</summary>
    public static ModelAttribute? Named(string name) => OptionsType(name)?.GetCustomAttribute<ModelAttribute>();

    /// <summary>The types behind a stored model's name.</summary>
    public static (Type Options, Type Predictor) Find(string name)
    {
        var options = OptionsType(name) ?? throw SkerryException.Input($"This release of Skerry has no model named '{name}'.");
        return (options, options.GetCustomAttribute<ModelAttribute>()!.Predictor);
    }

    /// <summary>One of the library's models, or else one that the running program brings.</summary>
    private static Type? OptionsType(string name)
    {
        Assembly?[] assemblies = [typeof(FitOptions).Assembly, Assembly.GetEntryAssembly()];
        return assemblies.SelectMany(assembly => assembly?.GetExportedTypes() ?? [])
            .FirstOrDefault(type => type.IsSubclassOf(typeof(FitOptions)) && type.GetCustomAttribute<ModelAttribute>()?.Name == name);
    }
}
