using System.Globalization;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace MrLbm.Generator.Diagnostics;

/// <summary>Finds a default such as <c>3 / 2</c>, which C# has made 1 before the declaration is read.</summary>
internal static class WholeDivisions
{
    public static IEnumerable<Diagnostic> Find(GeneratorAttributeSyntaxContext context, CancellationToken cancellation)
    {
        var quotients = context.Attributes
            .SelectMany(attribute => attribute.ApplicationSyntaxReference!.GetSyntax(cancellation).DescendantNodes())
            .OfType<BinaryExpressionSyntax>().Where(operation => operation.IsKind(SyntaxKind.DivideExpression));
        foreach (var quotient in quotients)
        {
            if (ValueOf(quotient.Left) is int above && ValueOf(quotient.Right) is int below and not (0 or -1)
                && above % below != 0)
            {
                yield return Diagnostic.Create(Catalogue.Value, quotient.GetLocation(), string.Format(
                    CultureInfo.InvariantCulture,
                    "Outside quotes, C# divides whole numbers, and {0} is {1}. Write {2}.0 / {3}.",
                    quotient, above / below, above, below));
            }
        }

        object? ValueOf(ExpressionSyntax side) => context.SemanticModel.GetConstantValue(side, cancellation).Value;
    }
}
