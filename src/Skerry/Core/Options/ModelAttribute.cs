using System.Reflection;

namespace Skerry.Core;

/// <summary>Marks a model's options, and gives the name under which run folders store them and the model's predictor.</summary>
[AttributeUsage(AttributeTargets.Class)]
internal sealed class ModelAttribute(string name, Type predictor) : Attribute
{
    public string Name { get; } = name;

    public Type Predictor { get; } = predictor;

    public static ModelAttribute Of(FitOptions options) => options.GetType().GetCustomAttribute<ModelAttribute>()!;

    /// <summary>The types behind a stored model's name: one of the library's, or else one that the running program brings.</summary>
    public static (Type Options, Type Predictor) Find(string name)
    {
        Assembly?[] assemblies = [typeof(FitOptions).Assembly, Assembly.GetEntryAssembly()];
        foreach (var type in assemblies.SelectMany(assembly => assembly?.GetExportedTypes() ?? []))
        {
            if (type.GetCustomAttribute<ModelAttribute>() is { } model && model.Name == name)
            {
                return (type, model.Predictor);
            }
        }

        throw SkerryException.Input($"This release of Skerry has no model named '{name}'.");
    }
}
