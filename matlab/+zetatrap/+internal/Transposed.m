classdef Transposed
    %TRANSPOSED What A' and A.' are for a zetatrap.Operator A: a view of it, which copies nothing.
    %   B * X, B.apply(X), X * B, B' and B.' work as for a matrix of B.rows x B.columns.

    properties (SetAccess = private)
        rows
        columns
    end
    properties (Access = private)
        operator
        transposed % false in (A').', which is only conjugated
        conjugated
    end

    methods
        function this = Transposed(operator, transposed, conjugated)
            this.operator = operator;
            this.transposed = transposed;
            this.conjugated = conjugated;
            extents = circshift([operator.rows; operator.columns], double(transposed));
            this.rows = extents(1);
            this.columns = extents(2);
        end

        function result = apply(this, values)
            %APPLY The view times each field.
            if this.conjugated && isnumeric(values) && ~isreal(values)
                values = conj(values);
            end
            if this.transposed
                result = this.operator.apply_transpose(values);
            else
                result = this.operator.apply(values);
            end
            if this.conjugated
                result = conj(result);
            end
        end

        function result = mtimes(left, right)
            result = zetatrap.internal.multiply(left, right);
        end

        function other = transpose(this)
            other = this.turned(this.conjugated);
        end

        function other = ctranspose(this)
            other = this.turned(~this.conjugated);
        end
    end

    methods (Access = private)
        function other = turned(this, conjugated)
            if this.transposed && ~conjugated
                other = this.operator;
            else
                other = zetatrap.internal.Transposed(this.operator, ~this.transposed, conjugated);
            end
        end
    end
end
